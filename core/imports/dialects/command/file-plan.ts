import { badFile } from '../../../errors.ts';
import { ID_FIELD } from '../../../models/audit-fields.ts';
import type { Model } from '../../../models/model.ts';
import type { Tx } from '../../../records/context.ts';
import { quoted } from '../../../values/unreadable.ts';
import type { LooseLookup } from '../../apply/snapshot.ts';
import type { ImportOptions } from '../../options.ts';
import { matchField } from '../../plan/column.ts';
import { parseColumnSpec } from '../../plan/column-spec.ts';
import { type Plan, planColumns } from '../../plan/plan.ts';
import { unguardFormula } from '../../source-row.ts';
import { codeListsOf, codeReader, optionReader } from './choices.ts';
import { type Heading, type Headings, readHeadings, splitName } from './headings.ts';
import { type Link, linkTables } from './links.ts';
import { demandWriteRights, fieldOfHeading, type Grouped, groupByTable, matchTable } from './tables.ts';

/** What the columns of a command file mean. */
export interface FilePlan extends Omit<Headings, 'fields'> {
  header: string[];
  /** One for each table, parents first. */
  plans: Plan[];
  links: Link[];
}

export async function planFile(tx: Tx, header: string[], options: ImportOptions): Promise<FilePlan> {
  const { fields, ...commands } = readHeadings(header, options);
  const grouped = groupByTable(tx, fields);
  refuseStrays(grouped, options);
  demandWriteRights(tx, grouped);
  const { tables, strays } = grouped;
  const { order, links } = linkTables(tables);
  const keys = (options.keys ?? []).map((key) => placeKey(tables, key));
  const names = header.map(unguardFormula);
  const plans: Plan[] = [];
  for (const model of order) {
    const headings = tables.get(model) ?? [];
    // The first plan alone gets the entries that name no column, so that each is warned of once.
    const given = Object.keys(options.mapping ?? {}).filter(
      (from) => plans.length === 0 || names.includes(from.trim()),
    );
    const mapping = Object.fromEntries([
      ...given.map((from) => [from, null]),
      ...names.filter((name) => name !== '').map((name) => [name, null]),
      ...headings.map((heading) => [names[heading.index], mappingEntry(model, heading)]),
    ]);
    const own = { ...options, mapping, keys: keys.filter((key) => key.model === model).map(({ name }) => name) };
    // The option is this dialect's to honour, and is refused anywhere else.
    delete own.invalidLookupBehavior;
    const plan = planColumns({ catalog: tx.catalog, actor: tx.actor, model, header, options: own });
    if (plan.deleteFlag !== undefined) throw badFile('A command file cannot delete. Remove the DELETE_FLAG column.');
    await chooseLookups(tx, plan, headings, commands.skipsBadLookups);
    plans.push(plan);
  }
  plans[0]?.warnings.push(...strays.map(({ heading }) => `The unknown column ${quoted(heading.header)} was ignored.`));
  return { ...commands, header, plans, links };
}

function refuseStrays({ tables, strays }: Grouped, options: ImportOptions): void {
  // Without its identifier a file would create the records that it means to update, so that is never ignored.
  const isKey = ({ identifies, field }: Heading) => identifies || parseColumnSpec(field).key;
  const refused = strays.filter(({ heading }) => !options.ignoreUnknownColumns || tables.size === 0 || isKey(heading));
  if (refused.length > 0) throw badFile([...new Set(refused.map(({ why }) => why))].slice(0, 10).join(' '));
  if (tables.size === 0) throw badFile('No column of the file names a table and a field, as TABLE!FIELD does.');
}

/** The table that an entry of `keys` is for. It is a header, `TABLE!FIELD`, or a field that one table alone has a column for. */
function placeKey(tables: Map<Model, Heading[]>, key: string): { model: Model; name: string } {
  const { table, field } = splitName(key);
  const models = [...tables.keys()];
  const columns = [...tables].flatMap(([model, headings]) => headings.map((heading) => ({ model, heading })));
  const headed = columns.find(({ heading }) => heading.header === key);
  if (headed) return { model: headed.model, name: headed.heading.field };
  const hasColumn = (model: Model) => {
    const wanted = fieldOfHeading(model, { field });
    return wanted && tables.get(model)?.some((heading) => fieldOfHeading(model, heading) === wanted);
  };
  const owners = table === undefined ? models.filter(hasColumn) : [matchTable(models, table)];
  if (owners.length > 1) {
    const choices = owners.map((model) => `${model?.name}!${field}`).join(' or ');
    throw badFile(`The key ${quoted(key)} is ambiguous. Write ${choices}.`);
  }
  return owners[0] ? { model: owners[0], name: field } : { model: models[0] as Model, name: key };
}

/** The same column as a header of the native dialect. */
function mappingEntry(model: Model, { header, field, identifies, lookupValue, converter }: Heading) {
  const { path } = parseColumnSpec(field);
  const whole = matchField(model, path);
  if (lookupValue !== undefined && !whole && fieldOfHeading(model, { field })?.target)
    throw badFile(
      `The column ${quoted(header)} names the field to look up by, so it takes no lookupValue. Remove one of the two.`,
    );
  const byId = lookupValue === false && whole?.target ? '.id' : '';
  const column = `${path}${byId}${field.slice(path.length)}${identifies ? '(*)' : ''}`;
  return converter ? { column, converter } : column;
}

async function chooseLookups(
  tx: Tx,
  { model, columns }: Plan,
  headings: Heading[],
  checksCodes: boolean,
): Promise<void> {
  const codeLists = await codeListsOf(tx, model);
  for (const column of columns) {
    const { field, lookup, index, fromFile } = column;
    const { lookupValue, field: written } = headings.find((heading) => heading.index === index) as Heading;
    const codes = codeLists.get(field.name);
    if (fromFile) continue;
    if (lookup) {
      const isBare = lookupValue === undefined && matchField(model, parseColumnSpec(written).path) === field;
      const loose: LooseLookup = { ...lookup, orId: isBare && lookup.by !== ID_FIELD };
      column.lookup = loose;
    } else if (field.options) {
      if (lookupValue !== undefined) column.read = optionReader(field, field.options, lookupValue);
    } else if (codes) column.read = codeReader(field, codes, lookupValue, checksCodes);
  }
}
