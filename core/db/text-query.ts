import type { Connection } from './session.ts';

export type TextRow = (string | null)[];

const asText = { getTypeParser: () => (text: string) => text };

/** Rows as arrays of PostgreSQL's own text, so that no value passes through a float or a Date. */
export async function queryText({ client }: Connection, text: string, values: unknown[] = []): Promise<TextRow[]> {
  return (await client.query<TextRow>({ text, values, rowMode: 'array', types: asText })).rows;
}

function quotedItems(values: readonly unknown[]): string {
  const quote = (value: unknown) => `"${String(value).replace(/["\\]/g, '\\$&')}"`;
  return `{${values.map((value) => (value === null || value === undefined ? 'null' : quote(value)))}}`;
}

/** A parameter of an array type. JSON spells most arrays as PostgreSQL does, and ten times as fast as the driver. */
export function arrayParameter(values: readonly unknown[]): string {
  for (const value of values) if (typeof value === 'number' && !Number.isFinite(value)) return quotedItems(values);
  const json = JSON.stringify(values);
  // Both escape a quote and a backslash alike, but nothing else.
  return /\\[^"\\]/.test(json) ? quotedItems(values) : `{${json.slice(1, -1)}}`;
}

/**
 * Array parameters side by side, as rows with a column for each of the `names`, and `_n` that counts from 1.
 * The same `unnest` in a `from` clause would first store each array's items, which takes half as long again.
 */
export function unnested(types: readonly string[], names = types.map((_, index) => `v${index}`)): string {
  const columns = types.map((type, index) => `unnest($${index + 1}::${type}[]) as ${names[index]}`);
  return `(select ${columns.join(', ')}, generate_series(1, cardinality($1::${types[0]}[])) as _n)`;
}

/** A subquery with these columns. One whose values are all the same is sent and parsed once, unless it is the first. */
export function tableOf(columns: readonly { name: string; type: string; values: readonly unknown[] }[]) {
  const isSame = columns.map(({ values }, index) => index > 0 && values.every((value) => value === values[0]));
  const selected = columns.map(({ name, type }, index) =>
    isSame[index] ? `$${index + 1}::${type} as ${name}` : `unnest($${index + 1}::${type}[]) as ${name}`,
  );
  return {
    sql: `(select ${selected.join(', ')})`,
    parameters: columns.map(({ values }, index) => (isSame[index] ? values[0] : arrayParameter(values))),
  };
}

/** A column of a query, and whether it can hold any text. */
export interface Selected {
  sql: string;
  isText: boolean;
}

const SEPARATOR = '\x1f';

/**
 * Like `queryText`, for many rows of many columns. The driver pays for each cell, so PostgreSQL joins a row's cells
 * and an empty one stands for null. A text that is empty or holds the separator gives its row too many cells, and
 * the query is then made again in the plain way.
 */
export async function queryJoined(
  connection: Connection,
  columns: Selected[],
  from: string,
  values: unknown[],
): Promise<TextRow[]> {
  // concat_ws passes over nulls, and is quicker than concat with a separator for every other argument.
  const cells = columns.map(({ sql, isText }) =>
    isText
      ? `case when ${sql} = '' then E'\\x1f' else coalesce(${sql}, '') end`
      : `${sql}, case when ${sql} is null then '' end`,
  );
  // A function takes at most 100 arguments.
  if (cells.length < 50) {
    const joined = await queryText(connection, `select concat_ws(E'\\x1f', ${cells.join(', ')}) ${from}`, values);
    const rows = joined.map(splitCells);
    if (rows.every((row) => row.length === cells.length)) return rows;
  }
  return queryText(connection, `select ${columns.map(({ sql }) => sql).join(', ')} ${from}`, values);
}

function splitCells(joined: TextRow): TextRow {
  const cells: TextRow = (joined[0] as string).split(SEPARATOR);
  for (let index = 0; index < cells.length; index++) if (cells[index] === '') cells[index] = null;
  return cells;
}

export async function queryCount(connection: Connection, text: string, values: unknown[] = []): Promise<number> {
  return Number((await queryText(connection, text, values))[0]?.[0] ?? 0);
}

let cursors = 0;

/** A large result, a page at a time. Needs a transaction. */
export async function* queryPages(connection: Connection, text: string, values: unknown[] = []) {
  const cursor = `pages_${++cursors}`;
  await connection.client.query(`declare ${cursor} no scroll cursor for ${text}`, values);
  for (;;) {
    const page = await queryText(connection, `fetch 10000 from ${cursor}`);
    if (page.length === 0) break;
    yield page;
  }
  await connection.client.query(`close ${cursor}`);
}
