import { z } from 'zod';
import { queryText } from '../db/text-query.ts';
import { DATA_TYPES } from '../models/data-types.ts';
import type { Field, Model, Scalar } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import { counted } from '../values/wording.ts';
import { conditionsSchema } from './conditions.ts';
import { familyOf } from './match-modes.ts';
import { resolveSinglePath } from './paths.ts';
import { Query } from './query.ts';
import { badSearch } from './refusals.ts';
import { orderTerms } from './sort.ts';

const MOST_GROUPS = 10_000;

const paths = z.union([z.string(), z.array(z.string()).max(20)], 'Expected a field, or up to 20 of them').optional();

export const aggregationSchema = z.strictObject({
  conditions: conditionsSchema.nullish(),
  groupBy: paths,
  sum: paths,
  avg: paths,
  min: paths,
  max: paths,
});

export type Aggregation = Omit<z.infer<typeof aggregationSchema>, 'conditions'> & { conditions?: unknown };

interface Total {
  families: readonly string[];
  /** The field whose type the result has. */
  result(field: Field): Field;
}

/** A sum can outgrow its field and an average has more decimals, so both are decimal text. */
function asDecimal(field: Field, scale?: number): Field {
  return field.type === 'DOUBLE' ? field : { ...field, type: 'BIG_DECIMAL', scale };
}

const EXTREME: Total = { families: ['number', 'date', 'text'], result: (field) => field };

const TOTALS = {
  sum: { families: ['number'], result: (field) => asDecimal(field, field.scale) },
  avg: { families: ['number'], result: (field) => asDecimal(field) },
  min: EXTREME,
  max: EXTREME,
} satisfies Record<string, Total>;

type Part = 'group' | keyof typeof TOTALS;

/** Each part is keyed by path, and is there when it was asked for: `{ group: { status }, count, sum: { amount } }`. */
export type AggregateRow = { count: number } & Partial<Record<Part, Record<string, Scalar>>>;

interface Column {
  part: Part;
  path: string;
  field: Field;
  sql: string;
}

function columnsOf(tx: Tx, model: Model, query: Query, part: Part, texts: string | string[] = []): Column[] {
  return [texts].flat().map((text) => {
    const path = resolveSinglePath(tx, model, text);
    const value = query.valueAt(path);
    if (part === 'group') return { part, path: text, field: path.field, sql: value };
    const { families, result }: Total = TOTALS[part];
    if (families.includes(familyOf(path.field))) {
      return { part, path: text, field: result(path.field), sql: `${part}(${value})` };
    }
    const message = `${part} needs a ${families.join(' or ')} field, and ${quoted(text)} is ${path.field.type}.`;
    throw badSearch(text, 'unfit_total', message);
  });
}

/** A row for each group, in the order of the groups' values. Without `groupBy` there is exactly one row. */
export async function aggregateMatching(tx: Tx, model: Model, aggregation: Aggregation): Promise<AggregateRow[]> {
  const query = new Query(tx, model, { conditions: aggregation.conditions });
  const groups = columnsOf(tx, model, query, 'group', aggregation.groupBy);
  const names = Object.keys(TOTALS) as (keyof typeof TOTALS)[];
  const columns = [...groups, ...names.flatMap((name) => columnsOf(tx, model, query, name, aggregation[name]))];
  if (columns.length === 0) return [{ count: await query.count() }];
  const order = groups.flatMap(({ field, sql }) => orderTerms(field, sql)).join(', ');
  const grouping = order && `group by ${groups.map(({ sql }) => sql).join(', ')} order by ${order}`;
  const selected = ['count(*)', ...columns.map(({ sql }) => sql)].join(', ');
  const rows = await queryText(tx, query.select(selected, `${grouping} limit ${MOST_GROUPS + 1}`), query.values);
  if (rows.length > MOST_GROUPS) {
    const message = `There are more than ${counted(MOST_GROUPS, 'group')}. Add conditions, or group by fewer fields.`;
    throw badSearch(null, 'too_many_groups', message);
  }
  return rows.map(([count, ...cells]) => {
    const row: AggregateRow = { count: Number(count) };
    for (const [index, { part, path, field }] of columns.entries()) {
      const text = cells[index] ?? null;
      row[part] = { ...row[part], [path]: text === null ? null : DATA_TYPES[field.type].load(text, field) };
    }
    return row;
  });
}
