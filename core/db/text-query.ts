import type { Connection } from './session.ts';

export type TextRow = (string | null)[];

const asText = { getTypeParser: () => (text: string) => text };

/** Rows as arrays of PostgreSQL's own text, so that no value passes through a float or a Date. */
export async function queryText({ client }: Connection, text: string, values: unknown[] = []): Promise<TextRow[]> {
  return (await client.query<TextRow>({ text, values, rowMode: 'array', types: asText })).rows;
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
