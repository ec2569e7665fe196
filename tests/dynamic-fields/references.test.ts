import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { modelNamed } from '../../core/models/catalog.ts';
import { createRecord, deleteRecord } from '../../core/records/save.ts';
import { transact } from '../../core/records/tx.ts';
import { adminOf, importInBatches } from '../engine/in-process.ts';
import { pathOf, verdict } from '../models/definitions.ts';
import { outcomes } from '../support/client.ts';
import { core, newTenant } from '../support/tenant.ts';
import { addDynamicFields } from './fields.ts';

const code = { type: 'STRING', unique: true };
const admin = await newTenant({
  Tag: { name: 'STRING' },
  Blog: { name: 'STRING', posts: { type: 'DOMAIN_OBJECT_LIST', to: 'Post', mappedBy: 'blog' } },
  Post: { name: 'STRING', blog: { type: 'DOMAIN_OBJECT', to: 'Blog' } },
  Free: { code },
  Fixed: {
    code,
    qty: 'INTEGER',
    parent: { type: 'DOMAIN_OBJECT', to: 'Fixed' },
    spares: { type: 'DOMAIN_OBJECT_LIST', to: 'Fixed' },
  },
});
const one = (to) => ({ type: 'OBJECT', to });
await addDynamicFields(admin, 'Post', { main: one('Tag'), all: { ...one('Tag'), multiple: true } });
await addDynamicFields(admin, 'Free', {
  qty: 'INTEGER',
  parent: one('Free'),
  spares: { ...one('Free'), multiple: true },
});

const FIELDS = [
  ['df_main', (id) => id],
  ['df_all', (id) => [id]],
];

test.each(FIELDS)('%s needs its record, and keeps it from being deleted', async (field, value) => {
  const missing = await admin.request('POST', '/api/records/Post', { [field]: value(999_999) });
  expect(verdict(missing)).toEqual([422, `${field}: not_found`]);
  const tag = await admin.create('Tag', {});
  const post = await admin.create('Post', { [field]: value(tag.id) });
  const { status, body } = await admin.request('DELETE', pathOf('Tag', tag));
  expect([status, body.code, body.detail]).toEqual([409, 'referenced', expect.stringContaining(field)]);
  await admin.call('PATCH', pathOf('Post', post), { [field]: null });
  await admin.call('DELETE', pathOf('Tag', tag));
});

test('a refused delete does not name a model that the caller cannot read', async () => {
  const tag = await admin.create('Tag', {});
  await admin.create('Post', { df_main: tag });
  const user = await admin.newUser('tagger', { Tag: ['GET', 'DELETE'] });
  expect((await user.request('DELETE', pathOf('Tag', tag))).body.detail).toMatch(
    /^Other records still refer to this Tag\./,
  );
});

test('a mapped list writes its own other side, also where that model has a dynamic list', async () => {
  const post = await admin.create('Post', {});
  const { id } = await admin.create('Blog', { posts: [post] });
  expect(await admin.get(pathOf('Post', post))).toMatchObject({ blog: { id }, df_all: [] });
});

/** Sends a request while `work` is uncommitted, and commits once the request waits for it. */
async function racing(work, request) {
  const { answer } = await transact(core, await adminOf(admin), async (tx) => {
    await work(tx);
    const sent = request();
    const blocked = 'select count(*) from pg_stat_activity where $1 = any(pg_blocking_pids(pid))';
    await expect.poll(async () => (await core.pool.query(blocked, [tx.client.processID])).rows[0].count).toBe(1);
    return { answer: sent };
  });
  return verdict(await answer);
}

test.each(FIELDS)('of a new %s and a delete at the same time, the second is refused', async (field, value) => {
  const [kept, gone] = [await admin.create('Tag', {}), await admin.create('Tag', {})];
  const lateDelete = await racing(
    (tx) => createRecord(tx, modelNamed(tx.catalog, 'Post'), { [field]: value(kept.id) }),
    () => admin.request('DELETE', pathOf('Tag', kept)),
  );
  expect(lateDelete).toEqual([409, 'null: referenced']);
  const lateReference = await racing(
    (tx) => deleteRecord(tx, modelNamed(tx.catalog, 'Tag'), gone.id),
    () => admin.request('POST', '/api/records/Post', { [field]: value(gone.id) }),
  );
  expect(lateReference).toEqual([422, `${field}: not_found`]);
});

async function imported(model, prefix, rows, batchRows) {
  await admin.sql(`truncate "${model}" cascade; insert into "${model}" (code) values ('a'), ('b'), ('c')`);
  const text = `code(*),qty,parent.code,spares.code[:],DELETE_FLAG\n${rows.map((row) => row.join(',')).join('\n')}\n`;
  const job = await importInBatches(admin, model, text, batchRows);
  const problems = (await admin.rows(job)).map(({ row, problems }) => [row, problems[0].code]);
  const records = (await admin.records(model)).map((record) => [
    record.code,
    record[`${prefix}qty`],
    record[`${prefix}parent`]?.label,
    record[`${prefix}spares`].map(({ label }) => label).sort(),
  ]);
  return { counts: outcomes(job), problems, records: records.sort() };
}

test('dynamic self-references in batches equal foreign keys row by row', { timeout: 600_000 }, async () => {
  const codes = ['a', 'b', 'c', 'd'];
  const row = fc.tuple(
    fc.constantFrom(...codes),
    fc.constantFrom('', '1', '2', '3', '4', 'many'),
    fc.constantFrom('', '', ...codes),
    fc.subarray(codes, { maxLength: 2 }).map((some) => some.join(':')),
    fc.constantFrom('N', 'N', 'Y'),
  );
  const seen = new Set();
  const property = fc.asyncProperty(fc.array(row, { minLength: 6, maxLength: 12 }), async (rows) => {
    const expected = await imported('Fixed', '', rows, 1);
    expect(await imported('Free', 'df_', rows, 100)).toEqual(expected);
    for (const name of [...Object.keys(expected.counts), ...expected.problems.map(([, name]) => name)]) seen.add(name);
  });
  await fc.assert(property, { seed: 4, numRuns: 12, endOnFailure: true });
  expect([...seen]).toEqual(expect.arrayContaining(['created', 'updated', 'deleted', 'referenced']));
});
