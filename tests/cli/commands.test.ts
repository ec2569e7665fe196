import { rmSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { freePorts } from '../../cli/embedded/free-ports.ts';
import { outcomes } from '../support/client.ts';
import { millrace, scratchFolder, writeFiles } from '../support/process.ts';
import { newTenant } from '../support/tenant.ts';

const admin = await newTenant({ Item: { code: 'STRING', note: 'STRING', quantity: 'INTEGER', at: 'ZONED_DATETIME' } });
const cwd = scratchFolder({ 'Item.csv': 'code(*)\nplain' });
afterAll(() => rmSync(cwd, { recursive: true }));

const run = (...args) => millrace(args, { cwd, env: { MILLRACE_URL: admin.url, MILLRACE_TOKEN: admin.token } });

async function asJson(...args) {
  const { code, stdout } = await run(...args, '--json');
  return { code, ...JSON.parse(stdout) };
}

test('open rows give exit code 2 until a retry settles them', async () => {
  writeFiles(cwd, { 'Item_1.csv': 'code(*),note,quantity\nA,,1\nB,,many' });
  const job = await asJson('import', 'Item_1.csv');
  expect(job).toMatchObject({ code: 2, model: 'Item', open: 1, problems: [{ row: 2, line: 3 }] });
  const id = String(job.id);
  expect(await run('status', id)).toMatchObject({ code: 2, stdout: expect.stringContaining('line 3 (row 2) failed:') });
  expect(await asJson('retry', id)).toMatchObject({ code: 2, status: 'FAILED', retryOf: job.id });

  const retry = await asJson('retry', id, '--set', '2:quantity=7', '--set', '2:note=a=b:c');
  expect(retry).toMatchObject({ code: 0, status: 'SUCCESS' });
  expect((await admin.by('Item', 'code')).B).toMatchObject({ quantity: 7, note: 'a=b:c' });
  expect(await asJson('status', String(retry.id), '--wait')).toEqual(retry);
});

test('the output of --failed-csv can be mended and imported', async () => {
  writeFiles(cwd, { 'Item_2.csv': 'code(*),quantity\nC,1\nD,few' });
  const { id } = await asJson('import', 'Item_2.csv');
  const { code, stdout } = await run('status', String(id), '--failed-csv');
  expect(code).toBe(0);
  writeFiles(cwd, { 'Item_fixed.csv': stdout.replace('D,few', 'D,3') });
  expect(outcomes(await asJson('import', 'Item_fixed.csv'))).toEqual({ created: 1 });
  expect((await admin.by('Item', 'code')).D.quantity).toBe(3);
});

test('each import option has a flag, and an idempotency key makes one import of two runs', async () => {
  await admin.create('Item', { code: 'E', note: 'kept' });
  writeFiles(cwd, { 'list.csv': 'No,note,at,colour\nE,,2024-01-01 09:00,red' });
  const args = ['import', 'list.csv', '--model', 'Item', '--key', 'code', '--mapping', '{"No":"code"}'];
  args.push('--ignore-unknown-columns', '--ignore-blanks', '--time-zone', 'Asia/Tokyo', '--idempotency-key', 'once');
  const job = await asJson(...args);
  expect(outcomes(job)).toEqual({ updated: 1 });
  expect((await admin.by('Item', 'code')).E).toMatchObject({ note: 'kept', at: '2024-01-01T00:00:00Z' });
  expect(await asJson(...args)).toEqual(job);
});

test('a refused file gives exit code 1 and the cause', async () => {
  writeFiles(cwd, { 'Item_3.csv': 'code(*),quantiy\nF,1' });
  const { code, stdout } = await run('import', 'Item_3.csv');
  expect(code).toBe(1);
  expect(stdout).toContain('Item has no field "quantiy". Did you mean "quantity"?');
});

test('a failed atomic dry run lists its bad row first, and offers no commit', async () => {
  writeFiles(cwd, { 'Item_4.csv': `code,quantity\n${'G,1\n'.repeat(12)}H,many` });
  const { stdout } = await run('import', 'Item_4.csv', '--atomic', '--dry-run');
  expect(stdout.match(/line \d+ \(row \d+\) \w+/)[0]).toBe('line 14 (row 13) failed');
  expect(stdout).not.toContain('millrace commit');
});

test('a dry run names the records of a row that changes several, and lists deletions', async () => {
  const one = await admin.create('Item', { code: 'J', note: 'twin', quantity: 1 });
  const two = await admin.create('Item', { code: 'K', note: 'twin', quantity: 2 });
  writeFiles(cwd, {
    'twins.csv': 'Command Action,ITEM!NOTE|RecordIdentifier=True,ITEM!QUANTITY\nUPDATE,twin,3',
    'Item_5.csv': 'code(*),DELETE_FLAG\nJ,Y',
  });
  const [changes, deletions] = await Promise.all(
    ['twins.csv', 'Item_5.csv'].map((file) => run('import', file, '--dry-run')),
  );
  expect(changes.stdout).toContain(`would change Item ${one.id}: quantity 1 → 3; Item ${two.id}: quantity 2 → 3`);
  expect(deletions.stdout).toContain('line 2 (row 1) would delete Item: code(*) "J"');
});

const { closed } = await freePorts(['closed']);

test.each([
  ['a missing file', ['import', 'absent.csv'], 'There is no file absent.csv.'],
  ['an unknown model', ['import', 'Item.csv', '--model', 'Itme'], 'There is no model named "Itme".'],
  ['an export to .xls', ['export', 'Item', '--output', 'P.xls'], 'P.xlsx'],
  ['an unknown import', ['status', '9999'], '9999'],
  ['a malformed edit', ['retry', '1', '--set', 'quantity=1'], 'ROW:COLUMN=TEXT'],
  ['a wrong token', ['status', '1', '--token', 'wrong'], 'Log in'],
  ['a server that is down', ['status', '1', '--url', `http://127.0.0.1:${closed}`], 'Cannot reach'],
])('%s gives exit code 1 and one line', async (_, args, words) => {
  const { code, stdout, stderr } = await run(...args);
  expect({ code, stdout, lines: stderr.trimEnd().split('\n') }).toEqual({
    code: 1,
    stdout: '',
    lines: [expect.stringContaining(words)],
  });
});
