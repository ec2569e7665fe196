import { expect, test } from 'vitest';
import { copyStatement } from '../../core/db/copy.ts';
import { tableIn } from '../../core/db/session.ts';
import { findModel } from '../../core/models/catalog.ts';
import { checkingReferencesAtOnce } from '../../core/records/reference-check.ts';
import { transact } from '../../core/records/tx.ts';
import { STOCK } from '../support/models.ts';
import { core, newTenant } from '../support/tenant.ts';
import { adminOf } from './in-process.ts';

async function stock() {
  const admin = await newTenant(STOCK);
  // Notes whether the foreign keys' triggers were off. One that always fires does not keep them on.
  await admin.sql(`
    create function note_role() returns trigger language plpgsql as $$
    begin new.note = current_setting('session_replication_role'); return new; end $$;
    create trigger note_role before insert on "Item" for each row execute function note_role();
    alter table "Item" enable always trigger note_role`);
  const { id: region } = await admin.create('Region', { name: 'North' });
  const actor = await adminOf(admin);
  const insert = (last, { before, after } = {}) =>
    transact(core, actor, async (tx) => {
      const rows = Array.from({ length: 300 }, (_, n) => ({ id: n + 1, region, parent: null, ...(n === 299 && last) }));
      const around = checkingReferencesAtOnce(tx, findModel(tx.catalog, 'Item'), rows);
      await before?.(tx.client);
      await copyStatement(tx, tableIn(tx, 'Item'), ['id', 'region', 'parent'], rows, around)();
      return after?.(tx.client);
    });
  const roles = async () => (await admin.sql('select distinct note from "Item"')).map(({ note }) => note);
  return { admin, insert, roles };
}

test('many new rows pass over the triggers, are counted, and hold what they refer to until they commit', async () => {
  const { admin, insert, roles } = await stock();
  const after = async (client) => {
    const { rows } = await client.query('show session_replication_role');
    const free = await admin.sql('select from "Region" for update skip locked');
    return [rows[0].session_replication_role, free];
  };
  expect(await insert({}, { after })).toEqual(['origin', []]);
  expect([await roles(), await admin.count('Item')]).toEqual([['replica'], 300]);
});

test('a reference to a record that is gone is refused, and one to a row of the same insert is not', async () => {
  const { insert, roles } = await stock();
  await expect(insert({ region: 999 })).rejects.toMatchObject({ code: '23503' });
  await expect(insert({ parent: 999 })).rejects.toMatchObject({ code: '23503' });
  await insert({ parent: 1 });
  expect(await roles()).toEqual(['origin']);
});

test.each([
  ['trigger', 'create trigger own before insert on "Item" for each row execute function note_role()'],
  ['foreign key', 'alter table "Item" add foreign key (qty) references "Region"'],
])("an operator's own %s keeps the triggers on", async (_, sql) => {
  const { admin, insert, roles } = await stock();
  await admin.sql(sql);
  await insert({});
  expect(await roles()).toEqual(['origin']);
});

test('a database user who may not switch the triggers off inserts with them', async () => {
  const { admin, insert, roles } = await stock();
  const { schema } = admin.tenant;
  await admin.sql(`
    create role ${schema};
    grant usage on schema ${schema} to ${schema};
    grant all on all tables in schema ${schema} to ${schema}`);
  await insert({}, { before: (client) => client.query(`set local role ${schema}`) });
  expect(await roles()).toEqual(['origin']);
});
