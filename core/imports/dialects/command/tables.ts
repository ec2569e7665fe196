import { badFile } from '../../../errors.ts';
import type { Field, Model } from '../../../models/model.ts';
import { looseName, suggestion } from '../../../models/spelling.ts';
import { type Actor, can } from '../../../records/actor.ts';
import type { Tx } from '../../../records/context.ts';
import { quoted } from '../../../values/unreadable.ts';
import { matchField } from '../../plan/column.ts';
import { parseColumnSpec } from '../../plan/column-spec.ts';
import type { Heading } from './headings.ts';

export interface Grouped {
  tables: Map<Model, Heading[]>;
  /** The columns that belong to no table, each with the reason. */
  strays: { heading: Heading; why: string }[];
}

function mayWrite(actor: Actor, { name }: Model): boolean {
  return can(actor, 'POST', name) || can(actor, 'PUT', name);
}

/** An exact name wins, then a name and then a label without regard to case, spaces, `_` and `-`. */
export function matchTable(models: Model[], text: string): Model | undefined {
  const loose = looseName(text);
  const [matches = []] = [
    models.filter(({ name }) => name === text),
    models.filter(({ name }) => looseName(name) === loose),
    models.filter(({ label }) => looseName(label) === loose),
  ].filter((some) => some.length > 0);
  if (matches.length <= 1) return matches[0];
  const names = matches.map(({ name }) => name).join(' or ');
  throw badFile(`The table ${quoted(text)} is ambiguous: it could be ${names}. Use the model's exact name.`);
}

/** A model that the caller can neither read nor write is answered for like one that does not exist. */
export function groupByTable({ catalog, actor }: Tx, headings: Heading[]): Grouped {
  const usable = [...catalog.models.values()].filter(
    (model) => mayWrite(actor, model) || can(actor, 'GET', model.name),
  );
  const writable = usable.filter((model) => mayWrite(actor, model) && !model.readOnly).map(({ name }) => name);
  const models = headings.map(({ table }) => (table === undefined ? undefined : matchTable(usable, table)));
  const named = [...new Set(models)].filter((model) => model !== undefined);
  const grouped: Grouped = { tables: new Map(named.map((model) => [model, []])), strays: [] };
  for (const [position, heading] of headings.entries()) {
    const { table, field, isMapped } = heading;
    const model = table === undefined && isMapped && named.length === 1 ? named[0] : models[position];
    if (model) grouped.tables.get(model)?.push(heading);
    else if (table === undefined) {
      const example = `${named[0]?.name ?? 'TABLE'}!${field}`;
      const hint = /^comm?and/i.test(field) ? 'Did you mean "Command Action"?' : `Write it as in ${quoted(example)}.`;
      grouped.strays.push({ heading, why: `The column ${quoted(field)} names no table. ${hint}` });
    } else {
      const why = `There is no table ${quoted(table)} that you may write.${suggestion(table, writable)}`;
      grouped.strays.push({ heading, why });
    }
  }
  return grouped;
}

export function demandWriteRights({ actor }: Tx, { tables }: Grouped): void {
  for (const model of tables.keys())
    if (!mayWrite(actor, model)) throw badFile(`You may not write ${model.name} records, so you cannot import them.`);
}

/** The field that a column fills, also where it goes on to say how to look a record up, as in `region.code`. */
export function fieldOfHeading(model: Model, heading: Pick<Heading, 'field'>): Field | undefined {
  const { path } = parseColumnSpec(heading.field);
  return matchField(model, path) ?? matchField(model, path.split('.', 1)[0] ?? '');
}
