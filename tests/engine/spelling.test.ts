// Values are spelt for PostgreSQL by hand, for speed. Whatever they hold must come back as it went in.
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { copyRows, copyStatement } from '../../core/db/copy.ts';
import { withConnection } from '../../core/db/session.ts';
import { arrayParameter, queryJoined, queryText, tableOf } from '../../core/db/text-query.ts';
import { core } from '../support/tenant.ts';

const PARTS = [
  '\\',
  '\\N',
  '\\.',
  '"',
  "'",
  '\t',
  '\n',
  '\r',
  ',',
  '{',
  '}',
  ' ',
  'NULL',
  'null',
  '\x1f',
  'é',
  '😀',
  'u',
  'n',
];
const text = fc.string({ unit: fc.constantFrom(...PARTS), maxLength: 5 });
const cells = fc.array(fc.option(text), { minLength: 1, maxLength: 6 });

function holdsFor(arbitrary, check) {
  return withConnection(core.pool, (connection) =>
    fc.assert(
      fc.asyncProperty(arbitrary, (value) => check(connection, value)),
      { seed: 6, numRuns: 300 },
    ),
  );
}

async function copiedAndRead(connection, values) {
  await connection.client.query('begin; create temporary table copied (n integer, value text) on commit drop');
  try {
    const rows = values.map((value, n) => ({ n, value }));
    await copyRows(connection, 'copied', ['n', 'value'], rows);
    return (await queryText(connection, 'select value from copied order by n')).flat();
  } finally {
    await connection.client.query('rollback');
  }
}

test('COPY keeps any text', () =>
  holdsFor(cells, async (connection, values) => {
    expect(await copiedAndRead(connection, values)).toEqual(values);
  }));

test('COPY keeps texts that are longer than its buffer, wherever they start in it', () =>
  withConnection(core.pool, async (connection) => {
    const values = [1000, 20_000, 61_000, 65_500, 200_000].flatMap((size) =>
      ['a', '\\', '€', '😀'].map((unit) => unit.repeat(size)),
    );
    expect(await copiedAndRead(connection, values)).toEqual(values);
  }));

test('COPY keeps any number, and columns that never vary', () => {
  const numbers = fc.oneof(fc.integer(), fc.nat(11), fc.maxSafeInteger(), fc.constantFrom(2 ** 31, 1e9, 0.5, -0));
  return holdsFor(fc.array(numbers, { minLength: 1, maxLength: 3 }), async (connection, values) => {
    expect(await copiedAndRead(connection, values)).toEqual(values.map(String));
  });
});

test('the data of a COPY that never began is dropped, and the connection goes on', () =>
  withConnection(core.pool, async (connection) => {
    const rows = Array.from({ length: 50_000 }, (_, n) => ({ n }));
    await expect(copyStatement(connection, 'missing', ['n'], rows)()).rejects.toMatchObject({ code: '42P01' });
    expect(await queryText(connection, 'select 1')).toEqual([['1']]);
  }));

test('an array parameter keeps any text', () =>
  holdsFor(cells, async (connection, values) => {
    expect((await queryText(connection, 'select unnest($1::text[])', [arrayParameter(values)])).flat()).toEqual(values);
  }));

test('a table of parameters keeps any text, also in a column that never varies', () =>
  holdsFor(fc.tuple(cells, fc.option(text)), async (connection, [values, same]) => {
    const { sql, parameters } = tableOf([
      { name: 'a', type: 'text', values: values.map(() => same) },
      { name: 'b', type: 'text', values },
      { name: 'c', type: 'text', values: values.map(() => same) },
    ]);
    const found = await queryText(connection, `select * from ${sql} v`, parameters);
    expect(found).toEqual(values.map((value) => [same, value, same]));
  }));

test('joined cells tell an empty text from none, and keep the separator', () =>
  holdsFor(cells, async (connection, values) => {
    const columns = [
      { sql: 'v', isText: true },
      { sql: 'nullif(n % 2, 0)', isText: false },
      { sql: 'v', isText: true },
    ];
    const found = await queryJoined(connection, columns, 'from unnest($1::text[]) with ordinality t(v, n)', [values]);
    expect(found).toEqual(values.map((value, index) => [value, index % 2 ? null : '1', value]));
  }));
