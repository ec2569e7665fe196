import { expect, test } from 'vitest';
import { copyStatement } from '../../core/db/copy.ts';
import { tableIn } from '../../core/db/session.ts';
import { findModel } from '../../core/models/catalog.ts';
import { checkingReferencesAtOnce } from '../../core/records/reference-check.ts';
import { transact } from '../../core/records/tx.ts';
import { outcomes } from '../support/client.ts';
import { manyRows, STOCK } from '../support/models.ts';
import { core, newTenant } from '../support/tenant.ts';
import { adminOf, importInBatches } from './in-process.ts';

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

test('what a refused slice referred to is checked again for the rows after it', async () => {
  const admin = await newTenant({
    Region: { name: 'STRING' },
    Item: { sku: { type: 'STRING', unique: true }, region: { type: 'DOMAIN_OBJECT', to: 'Region' } },
  });
  await admin.mustLoad('Region', 'name\nNorth\nSouth\n');
  // It fires although the foreign key's triggers are off, and notes whether the batch holds the row's region.
  await admin.sql(`
    create table unheld (sku text);
    create function note_unheld() returns trigger language plpgsql set search_path from current as $$
    begin
      if current_setting('session_replication_role') = 'replica' then
        insert into unheld select new.sku from "Region"
        where id = new.region and pg_xact_status(xmax::text::xid8) is distinct from 'in progress';
      end if;
      return new;
    end $$;
    create trigger note_unheld before insert on "Item" for each row execute function note_unheld();
    alter table "Item" enable always trigger note_unheld`);
  // The rows 501 to 800 are a slice, in which only the duplicate refers to South.
  const file = manyRows(
    'sku,region.name',
    1400,
    (n) => `S${n === 600 ? 1 : n},${n === 600 || n > 800 ? 'South' : 'North'}`,
  );
  expect(outcomes(await importInBatches(admin, 'Item', file, 1200))).toEqual({ created: 1399, failed: 1 });
  expect(await admin.sql('select sku from unheld')).toEqual([]);
});
