import { expect, test } from 'vitest';
import { runSteps, submitUnstarted } from '../engine/in-process.ts';
import { outcomes } from '../support/client.ts';
import { manyRows } from '../support/models.ts';
import { newTenant } from '../support/tenant.ts';
import { hooked } from './hooks.ts';

const admin = await newTenant({ Audit: { text: 'STRING' }, Rate: { name: 'STRING', factor: 'INTEGER' } });
const numbered = (count) => manyRows('code(*),qty', count, (row) => `C${row},${row}`);

test('computing hooks set, warn and refuse row by row, and leave few exec records', async () => {
  const { model, execRecords } = await hooked(admin, {
    BEFORE_CREATE: `object.note = 'x' + object.qty;
      if (object.qty === 7) throw new CustomLogicInterruptException('Unlucky');
      if (object.qty % 50 === 0) throw new CustomLogicWarningException('Round');`,
  });
  const job = await admin.load(model, numbered(150));
  expect(outcomes(job)).toEqual({ created: 149, failed: 1 });
  expect(await admin.rows(job)).toMatchObject([
    { row: 7, problems: [{ code: 'hook_interrupted', message: 'Unlucky' }] },
  ]);
  expect((await admin.rows(job, 'warning')).map(({ row }) => row)).toEqual([50, 100, 150]);
  expect((await admin.by(model, 'code')).C149.note).toBe('x149');
  expect(await execRecords()).toMatchObject([
    { status: 'INTERRUPTED', runs: 1, record: 'C7', import: { id: job.id } },
    { status: 'WARNING', runs: 3 },
  ]);
});

test('a hook that reads its own model sees the rows before it, and logs once for each', async () => {
  const { model, execRecords } = await hooked(admin, {
    BEFORE_CREATE: 'log("counting"); object.note = String(await application.records.count("$MODEL"))',
  });
  await admin.mustLoad(model, numbered(4));
  expect((await admin.records(model)).map(({ note }) => note)).toEqual(['0', '1', '2', '3']);
  expect((await execRecords()).reduce((sum, { runs }) => sum + runs, 0)).toBe(4);
});

test('a hook may read another model', async () => {
  await admin.create('Rate', { name: 'double', factor: 2 });
  const { model } = await hooked(admin, {
    BEFORE_CREATE:
      'const [rate] = await application.records.find("Rate", { name: "double" }); object.qty *= rate.factor',
  });
  await admin.mustLoad(model, numbered(3));
  expect((await admin.records(model)).map(({ qty }) => qty)).toEqual([2, 4, 6]);
});

test('what the hooks of a rejected row wrote goes with it, whoever rejects it', async () => {
  const { model } = await hooked(admin, {
    BEFORE_CREATE: 'await application.records.create("Audit", { text: "row " + object.qty })',
    AFTER_CREATE: 'if (object.qty === 2) throw new CustomLogicInterruptException("No")',
  });
  const job = await admin.load(model, 'code,qty\nA,1\nB,2\nA,3\nD,4\n');
  expect((await admin.rows(job)).map(({ problems }) => problems[0].code)).toEqual(['hook_interrupted', 'duplicate']);
  expect((await admin.records('Audit')).map(({ text }) => text)).toEqual(['row 1', 'row 4']);
});

test('keys that a hook makes equal keep row order', async () => {
  const { model } = await hooked(admin, { BEFORE_CREATE: 'object.code = object.code.toUpperCase()' });
  expect(outcomes(await admin.load(model, 'code(*),qty\na,1\nA,2\n'))).toEqual({ created: 1, updated: 1 });
  expect(await admin.records(model)).toMatchObject([{ code: 'A', qty: 2 }]);
});

test('a hook that never ends fails only its row', async () => {
  const { model } = await hooked(admin, { BEFORE_CREATE: 'while (object.qty === 2);' });
  const submitted = await submitUnstarted(admin, model, numbered(4));
  await runSteps(admin, submitted.id, undefined, { scriptMilliseconds: 1000 });
  const job = await admin.ended(submitted);
  expect(outcomes(job)).toEqual({ created: 3, failed: 1 });
  expect(await admin.rows(job)).toMatchObject([{ row: 2, problems: [{ code: 'hook_failed' }] }]);
});

test('an unchanged row runs no hook', async () => {
  const { model, execRecords } = await hooked(admin, { BEFORE_UPDATE: 'log("ran")', AFTER_UPDATE: 'log("ran")' });
  await admin.mustLoad(model, numbered(3));
  expect(outcomes(await admin.load(model, numbered(3)))).toEqual({ unchanged: 3 });
  expect(await execRecords()).toEqual([]);
});

test('the rows of a batch get the records that they refer to, or null, or a refusal', async () => {
  const rates = [
    await admin.create('Rate', { name: 'a', factor: 3 }),
    await admin.create('Rate', { name: 'b', factor: 5 }),
  ];
  const code = `const rate = await application.records.get('Rate', object.rate ?? 999999);
    object.qty = rate ? rate.factor++ : 0;
    object.note = await application.records.get('Nothing', object.qty).catch((error) => error.name);`;
  const { model } = await hooked(admin, { BEFORE_CREATE: code }, { rate: { type: 'DOMAIN_OBJECT', to: 'Rate' } });
  await admin.mustLoad(model, `code,rate.name\nA,${rates[0].name}\nB,${rates[1].name}\nC,\nD,${rates[0].name}\n`);
  expect(await admin.records(model)).toMatchObject([3, 5, 0, 3].map((qty) => ({ qty, note: 'Error' })));
});

test('rows with equal values do not share them', async () => {
  const code = `object.note = JSON.stringify([object.rate.seen, dynamicFieldValues]);
    Object.defineProperty(object.rate, 'seen', { value: 1 }); dynamicFieldValues.push(1);`;
  await admin.create('Rate', { name: 'shared' });
  const { model } = await hooked(admin, { BEFORE_CREATE: code }, { rate: { type: 'DOMAIN_OBJECT', to: 'Rate' } });
  await admin.mustLoad(model, 'code,rate.name\nA,shared\nB,shared\n');
  expect((await admin.records(model)).map(({ note }) => note)).toEqual(['[null,[]]', '[null,[]]']);
});

test('each row of a batch finds its own records, with their labels', async () => {
  await admin.define({ Band: { level: 'INTEGER', rate: { type: 'DOMAIN_OBJECT', to: 'Rate' } } });
  for (const [name, level] of Object.entries({ low: 1, high: 3, top: 3 })) {
    await admin.create('Band', { level, rate: await admin.create('Rate', { name }) });
  }
  const { model } = await hooked(admin, {
    BEFORE_CREATE: `const conditions = object.qty === 4 ? { colour: 1 } : { level: object.qty % 4 };
      const bands = await application.records.find('Band', conditions).catch(() => [{ rate: { label: 'refused' } }]);
      object.note = bands.map(({ rate }) => rate.label).join();`,
  });
  await admin.mustLoad(model, numbered(5));
  expect((await admin.records(model)).map(({ note }) => note)).toEqual(['low', null, 'high,top', 'refused', 'low']);
});
