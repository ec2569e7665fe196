import type { Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { loadLists } from '../records/find.ts';
import type { Row } from '../records/row.ts';
import { isObject } from '../values/exact-json.ts';
import { formFor } from './open-form.ts';
import { lockedRecord, readAgain, readSave, savingFields, writeSave } from './save-record.ts';
import { readSubTable, type SubTable, saveRows } from './sub-tables.ts';

/** Creates a record, or changes the one with this id, as far as the named form allows. */
export async function saveThroughForm(
  tx: Tx,
  model: Model,
  { form: name, id, json }: { form: string; id?: number; json: Record<string, unknown> },
): Promise<Row> {
  const form = await formFor(tx, model, name, id === undefined ? 'CREATE' : 'UPDATE');
  const before = await lockedRecord(tx, model, id, json);
  const fields = await savingFields(tx, form, model, before);
  const tabled = fields.filter(
    ({ displayType, field }) => displayType === 'SUB_TABLE' && field.type === 'DOMAIN_OBJECT_LIST',
  );
  const withRows = tabled.filter(({ field }) => isObject(json[field.name]));
  if (before)
    await loadLists(
      tx,
      [before],
      withRows.map(({ field }) => field),
    );
  const tables = withRows.map((shown) => readSubTable(shown, json[shown.field.name], before));
  // A plain list of ids would get around what a sub-table allows.
  const locked = fields.map((each) =>
    tabled.includes(each) && json[each.field.name] !== undefined ? { ...each, editable: false } : each,
  );
  const save = await readSave(
    tx,
    form,
    { model, fields: locked, before },
    json,
    withRows.map(({ field }) => field.name),
  );

  const referenceOf = ({ shown: { field } }: SubTable) => field.list?.kind === 'reference' && field.list.ownerColumn;
  for (const table of tables) if (!referenceOf(table)) save.values[table.shown.field.name] = await saveRows(tx, table);
  const row = await writeSave(tx, save);
  for (const table of tables) {
    const reference = referenceOf(table);
    if (reference) await saveRows(tx, table, { [reference]: row.id });
  }
  return tables.length > 0 ? readAgain(tx, model, row) : row;
}
