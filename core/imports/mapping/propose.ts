import { orRefusal, Refusal } from '../../errors.ts';
import type { Field } from '../../models/model.ts';
import { looseName } from '../../models/spelling.ts';
import type { Tx } from '../../records/context.ts';
import { quoted } from '../../values/unreadable.ts';
import type { ImportOptions } from '../options.ts';
import type { Column } from '../plan/column.ts';
import { type ColumnSpec, parseColumnSpec } from '../plan/column-spec.ts';
import {
  checkColumn,
  entriesByHeader,
  type MappingEntry,
  type PlanInput,
  planColumns,
  REPORT_COLUMNS,
  resolveReadable,
} from '../plan/plan.ts';
import { unguardFormula } from '../source-row.ts';
import { converterNamed } from './converters.ts';
import { candidatesIn, similarTo, WORTH_PROPOSING } from './similar.ts';

export type Match = 'exact' | 'remembered' | 'similar' | 'none';

/** What a column would stand for. One that is ignored, or is DELETE_FLAG, has no field. */
interface Meaning extends MappingEntry {
  field?: Field;
}

interface ProposedColumn extends Meaning {
  header: string;
  match: Match;
  alternatives: string[];
}

export interface Proposal {
  columns: ProposedColumn[];
  mapping: NonNullable<ImportOptions['mapping']>;
  keys: string[];
  warnings: string[];
}

const ALTERNATIVES = 3;
const DELETE_FLAG = 'DELETE_FLAG';

/** The one spelling of a column that no label or loose match can take for another. */
export function specOf({ field, lookup, attaches, fromFile, key }: Column): string {
  const separator = (lookup ?? attaches)?.separator ?? ',';
  const marks = [separator !== ',' && `[${separator}]`, fromFile && '(F)', key && '(*)'].filter(Boolean);
  return [field.name, lookup ? `.${lookup.by.name}` : '', ...marks].join('');
}

/** Nothing where an import would refuse the column. */
async function meaningOf(tx: Tx, input: PlanInput, spec: ColumnSpec, converter?: string): Promise<Meaning | undefined> {
  const meaning = await orRefusal(async () => {
    const resolved = resolveReadable(input, spec);
    if (!resolved) return looseName(spec.path) === 'deleteflag' && !converter ? { column: DELETE_FLAG } : undefined;
    const fromFile = spec.fromFile && !resolved.attaches;
    const column = { ...resolved, index: 0, header: spec.path, key: spec.key, fromFile, converter };
    checkColumn(column, input.actor);
    if (converter) await converterNamed(tx, converter, spec.path);
    return { column: specOf(column), converter, field: column.field };
  });
  return meaning instanceof Refusal ? undefined : meaning;
}

/** Hands meanings out, so that no two columns get one. */
function claims() {
  const taken = new Set<Field | string>();
  return (column: ProposedColumn, meaning: Meaning | undefined, match: Match): boolean => {
    const wanted = meaning?.field ?? meaning?.column;
    if (!meaning || (wanted && taken.has(wanted))) return false;
    if (wanted) taken.add(wanted);
    Object.assign(column, meaning, { match });
    return true;
  };
}

/** The keys that are given or marked, else the first unique key that the file covers. */
async function proposeKeys(input: PlanInput, { columns, mapping }: Proposal, remembered?: string[]): Promise<string[]> {
  for (const keys of [input.options.keys ?? remembered, undefined]) {
    const plan = await orRefusal(() => planColumns({ ...input, options: { mapping, keys } }));
    if (!(plan instanceof Refusal) && plan.keys.length > 0) return plan.keys.map(({ field }) => field.name);
  }
  const filled = new Set(columns.map(({ field }) => field));
  return input.model.uniqueKeys.find((key) => key.every((field) => filled.has(field)))?.map(({ name }) => name) ?? [];
}

/** The request's own mapping comes first, then the remembered one, then headers as they stand, and likenesses last. */
export async function propose(tx: Tx, input: PlanInput, remembered: ImportOptions = {}): Promise<Proposal> {
  const columns = input.header.map(
    (header): ProposedColumn => ({ header, column: null, match: 'none', alternatives: [] }),
  );
  const named = columns.filter(({ header }) => header !== '' && !REPORT_COLUMNS.includes(header));
  const textOf = ({ header }: ProposedColumn) => unguardFormula(header);
  const warnings: string[] = [];
  const open = new Set<ProposedColumn>();
  for (const [text, [first, second]] of Map.groupBy(named, textOf)) {
    if (second)
      warnings.push(`Several columns are called ${quoted(text)}, and no mapping can tell them apart. Rename them.`);
    else if (first) open.add(first);
  }

  const claim = claims();
  const given = input.options.mapping;
  const entries = entriesByHeader(given ?? remembered.mapping);
  for (const column of open) {
    const entry = entries.get(textOf(column));
    if (!entry) continue;
    const meaning = entry.column
      ? await meaningOf(tx, input, parseColumnSpec(entry.column), entry.converter)
      : { column: null };
    const isClaimed = claim(column, meaning, given ? (entry.column ? 'exact' : 'none') : 'remembered');
    if (isClaimed) open.delete(column);
    else if (!given)
      warnings.push(`The remembered mapping of ${quoted(column.header)} cannot be used, and was left out.`);
  }
  const standing = new Set<ProposedColumn>();
  for (const column of open) {
    if (!claim(column, await meaningOf(tx, input, parseColumnSpec(textOf(column))), 'exact')) continue;
    open.delete(column);
    standing.add(column);
  }

  const candidates = candidatesIn(input);
  const likely = named.flatMap((column) => {
    const spec = parseColumnSpec(textOf(column));
    return similarTo(spec.path, candidates)
      .slice(0, 2 * ALTERNATIVES)
      .map(({ path, score }) => ({ column, score, spec: { ...spec, path, dynamic: false } }));
  });
  for (const { column, score, spec } of likely.sort((a, b) => b.score - a.score)) {
    const meaning = await meaningOf(tx, input, spec);
    if (score >= WORTH_PROPOSING && open.has(column) && claim(column, meaning, 'similar')) open.delete(column);
    const { alternatives } = column;
    if (
      meaning?.column &&
      alternatives.length < ALTERNATIVES &&
      ![column.column, ...alternatives].includes(meaning.column)
    )
      alternatives.push(meaning.column);
  }
  for (const { header } of open) {
    if (parseColumnSpec(header).key)
      warnings.push(
        `The key ${quoted(header)} matches no field. Map it, or its rows may create the records that they are to update.`,
      );
  }

  const mapping = Object.fromEntries(
    named
      .filter((column) => !standing.has(column))
      .map(({ header, column, converter }) => [header, column && converter ? { column, converter } : column]),
  );
  const proposal: Proposal = { columns, mapping, keys: [], warnings };
  return { ...proposal, keys: await proposeKeys(input, proposal, given ? undefined : remembered.keys) };
}
