import { expect, test } from 'vitest';
import { readJsonScalar } from '../../core/records/from-json.ts';
import { item, stockTenant } from '../imports/stock.ts';
import { outcomes } from '../support/client.ts';
import { converter } from './inspecting.ts';

const admin = await stockTenant();
const through = async (code) => ({ converter: await converter(admin, code) });
const same = await through('return value');
const messages = async (job) => (await admin.rows(job)).flatMap((row) => row.problems.map(({ message }) => message));

test.for([
  [{ day: '03/04/2025' }, /month-first\. Write it as yyyy-MM-dd/],
  [{ due: '3/4/2025 10:00' }, /month-first\. Write it as yyyy-MM-dd/],
  [{ day: '31/03/2025' }, /day-first\. Write it as yyyy-MM-dd/],
  [{ day: '03-31-2025' }, /Write it like 2024-03-31\./],
  [{ price: '1,234' }, /Write it like 1234\.5/],
  [{ price: '1,2 kg' }, /write it like 1234\.5/],
])('%j is refused without advice on import options', async ([values, message]) => {
  const error = await admin.create('Item', values).catch(String);
  expect(error).toMatch(message);
  expect(error).not.toMatch(/dateFormat|decimalSeparator/);
});

test('a slash date with one meaning is read', async () => {
  expect((await admin.create('Item', { day: '04/4/2025' })).day).toBe('2025-04-04');
});

test("a converter's text follows the options that are given", async () => {
  const mapping = { day: same, price: same };
  const file = 'sku,day,price\nA,03/04/2025,"1.234,5"\n';
  expect(outcomes(await admin.load('Item', file, { mapping }))).toEqual({ failed: 1 });
  await admin.mustLoad('Item', file, { mapping, dateFormat: 'dd/MM/yyyy', decimalSeparator: ',' });
  expect(await item(admin, 'A')).toMatchObject({ day: '2025-04-03', price: '1234.50' });
});

test("a Decimal's point is never taken for a thousands mark", async () => {
  const mapping = { price: await through('return new Decimal(value).div(1000)') };
  const job = await admin.load('Item', 'sku,price\nB,12500\nC,1234\n', { mapping, decimalSeparator: ',' });
  expect(outcomes(job)).toEqual({ created: 1, failed: 1 });
  expect((await item(admin, 'B')).price).toBe('12.50');
});

test('a converter for no column refuses the file, and a forgotten one is warned of', async () => {
  const refused = await admin.load('Item', 'sku,qty\nD,1\n', { mapping: { Qty: same } });
  expect(refused.error).toMatch(/"Qty", which is not a column.*Did you mean "qty"/);
  const { id } = await admin.mustLoad('Item', 'sku,qty\nD,1\n', { mapping: { qty: same } });
  expect((await admin.mustLoad('Item', 'sku,qty\nE,1\n')).warnings).toEqual([
    expect.stringContaining(`Import ${id} had the same header and used a converter for "qty"`),
  ]);
});

test("a converter's number beyond 2^53 fails, where a BigInt and a request's number are exact", async () => {
  const big = await through(`return row.sku === 'F' ? Number(value) : BigInt(value)`);
  const job = await admin.load('Item', 'sku,big\nF,9007199254740993\nG,9007199254740993\n', { mapping: { big } });
  expect(await messages(job)).toEqual([expect.stringContaining('Use text, a BigInt or a Decimal')]);
  expect((await item(admin, 'G')).big).toBe('9007199254740993');
  expect((await admin.create('Item', { big: 1e16 })).big).toBe('10000000000000000');
});

test('an item of a text list is trimmed, as an import trims it', () => {
  const read = (multiple) => readJsonScalar({ type: 'STRING', multiple }, ' x ', { timeZone: 'UTC' });
  expect([read(true), read(false)]).toEqual(['x', ' x ']);
});
