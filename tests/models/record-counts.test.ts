import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { recordCounts } from '../../core/db/migrations/tenant-004-record-counts.ts';
import { withSession } from '../../core/db/session.ts';
import { foldCounts } from '../../core/models/record-counts.ts';
import { manyRows } from '../support/models.ts';
import { core, newTenant } from '../support/tenant.ts';
import { definitionPath } from './definitions.ts';

const admin = await newTenant();
const fold = () => withSession(core.pool, admin.tenant, foldCounts);
const adding = (model, count) => `insert into "${model}" (name) select 'x' from generate_series(1, ${count})`;
const notesOf = (model) => admin.sql(`select records from _record_counts where model = '"${model}"'::regclass`);

let models = 0;

async function newModel(records = 0) {
  const model = `Model${++models}`;
  await admin.define({ [model]: { name: 'STRING' } });
  await admin.sql(adding(model, records));
  return model;
}

/** A transaction of someone's own, which fails where it would have to wait. */
async function begin(isolation = 'read committed') {
  const client = await core.pool.connect();
  onTestFinished(() => client.release(true));
  await client.query(`begin isolation level ${isolation};
    set local search_path = ${admin.tenant.schema}; set local lock_timeout = '1s'`);
  return client;
}

test('the total follows imports, dry runs, undo and the records routes', async () => {
  const model = await newModel();
  const file = manyRows('name', 30, (n) => `n${n}`);
  const job = await admin.mustLoad(model, file);
  await admin.mustLoad(model, file, { dryRun: true });
  const { id } = await admin.create(model, { name: 'own' });
  expect(await admin.count(model)).toBe(31);
  await admin.undo(job);
  expect(await admin.count(model)).toBe(1);
  await admin.call('DELETE', `/api/records/${model}/${id}`);
  expect(await admin.count(model)).toBe(0);
});

test('the total equals count(*) after any SQL and folds', async () => {
  const model = await newModel();
  const steps = fc.constantFrom(
    'fold',
    adding(model, 0),
    adding(model, 7),
    `delete from "${model}" where id % 3 = 0`,
    `truncate "${model}"`,
    `insert into "${model}" (id) values (-1), (-2) on conflict (id) do update set name = 'again'`,
    `merge into "${model}" t using (values (-2), (-3)) v (id) on t.id = v.id
     when matched then delete when not matched then insert (id) values (v.id)`,
    `savepoint s; truncate "${model}"; ${adding(model, 2)}; rollback to s`,
  );
  for (const step of await fc.sample(steps, { seed: 1, numRuns: 80 })) {
    await (step === 'fold' ? fold() : admin.sql(step));
    expect(await admin.sql(`select count(*) from "${model}"`), step).toEqual([{ count: await admin.count(model) }]);
  }
});

test('writers and a fold do not wait for each other, and only committed records count', async () => {
  const model = await newModel(1);
  const [first, second] = [await begin(), await begin()];
  await first.query(adding(model, 10));
  await second.query(`${adding(model, 100)}; commit`);
  await fold();
  expect(await admin.count(model)).toBe(101);
  await first.query('commit');
  expect(await admin.count(model)).toBe(111);
  await fold();
  await expect.poll(() => fold().then(() => notesOf(model))).toEqual([{ records: 111 }]);
});

test('a truncate also counts the records that its snapshot does not show, and those folded meanwhile', async () => {
  const model = await newModel(3);
  const late = await begin('repeatable read');
  await late.query('select 1');
  await admin.sql(adding(model, 4));
  await late.query(`truncate "${model}"; ${adding(model, 2)}`);
  await fold();
  await late.query('commit');
  expect(await admin.count(model)).toBe(2);
});

test('a renamed model keeps its total, and a new one of the old name starts at 0', async () => {
  const model = await newModel(3);
  await admin.call('PATCH', await definitionPath(admin, model), { shortName: 'Renamed' });
  await admin.define({ [model]: { name: 'STRING' } });
  await admin.create('Renamed', {});
  expect([await admin.count('Renamed'), await admin.count(model)]).toEqual([4, 0]);
});

test('a removed model leaves no notes after a fold', async () => {
  await admin.call('DELETE', await definitionPath(admin, await newModel()));
  const orphans = 'select from _record_counts where model not in (select oid from pg_class)';
  await expect.poll(() => fold().then(() => admin.sql(orphans))).toEqual([]);
});

test('only a count without conditions comes from the notes, and _keep_count puts it right', async () => {
  const model = await newModel(2);
  await admin.sql(`alter table "${model}" disable trigger _count_inserts; ${adding(model, 3)}`);
  const conditions = [{ columnKey: 'name', matchMode: '=', value: 'x' }];
  expect((await admin.post(`/api/records/${model}/search`, { conditions })).total).toBe(5);
  expect(await admin.count(model)).toBe(2);
  await admin.sql(`select _keep_count('"${model}"')`);
  expect(await admin.count(model)).toBe(5);
});

test('the migration counts the tables that are there', async () => {
  const old = await newTenant({ Item: { name: 'STRING' } });
  await old.sql(`drop function _count_change, _keep_count cascade; drop table _record_counts; ${adding('Item', 5)}`);
  await old.sql(recordCounts);
  await old.create('Item', {});
  expect([await old.count('Item'), await old.count('User')]).toEqual([6, 1]);
});
