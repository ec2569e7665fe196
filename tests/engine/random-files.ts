import * as fc from 'fast-check';
import { addHook } from '../hooks/hooks.ts';
import { newTenant } from '../support/tenant.ts';

export const SEED = Number(process.env.PROPERTY_SEED ?? 20_261_221);
export const RUNS = Number(process.env.PROPERTY_RUNS ?? 8);

const PARTS = {
  Movement: { text: 'STRING' },
  Part: {
    code: 'STRING',
    shelf: 'STRING',
    serial: { type: 'STRING', unique: true },
    qty: { type: 'INTEGER', nullable: false, default: 1 },
    parent: { type: 'DOMAIN_OBJECT', to: 'Part' },
    spares: { type: 'DOMAIN_OBJECT_LIST', to: 'Part' },
  },
};

const HEADERS = {
  code: 'code',
  shelf: 'shelf',
  serial: 'serial',
  qty: 'qty',
  parent: 'parent.code',
  spares: 'spares.code[:]',
};

// Few values, so that rows meet each other often.
const code = fc.constantFrom('A', 'B', 'C', 'D', 'E', 'F');
const sometimes = (arbitrary, weight = 1) => fc.oneof({ arbitrary: fc.constant(''), weight: 2 }, { arbitrary, weight });

const row = fc.record({
  code: sometimes(code, 30),
  shelf: fc.constantFrom('1', '1', '2', ''),
  serial: sometimes(fc.constantFrom('s1', 's2', 's3', 's4', 's5'), 3),
  qty: fc.constantFrom('1', '2', '3', '4', '5', '6', '7', '', 'many'),
  parent: sometimes(code),
  spares: fc.oneof(
    { arbitrary: fc.constant(''), weight: 5 },
    fc.array(code, { maxLength: 2 }).map((codes) => codes.join(':')),
  ),
  remove: fc.constantFrom('', '', '', '', '', 'Y'),
});

export const files = fc.record({
  keys: fc.constantFrom(['code'], ['code'], ['code', 'shelf'], ['serial'], ['code', 'parent'], []),
  optional: fc.subarray(['shelf', 'serial', 'qty', 'parent', 'spares']),
  rows: fc.array(row, { minLength: 5, maxLength: 40, size: 'max' }),
  ignoreBlanks: fc.boolean(),
  batchRows: fc.constantFrom(2, 7, 12, 20, 1000, 1000),
});

export function fieldsOf({ keys, optional }) {
  return [...new Set(['code', ...keys, ...optional])];
}

export function csvOf(file, rows = file.rows) {
  const fields = fieldsOf(file);
  const header = [...fields.map((field) => HEADERS[field] + (file.keys.includes(field) ? '(*)' : '')), 'DELETE_FLAG'];
  const lines = rows.map((cells) => [...fields.map((field) => cells[field]), cells.remove || 'N']);
  return [header, ...lines].map((cells) => `${cells.join(',')}\n`).join('');
}

export async function reset(admin) {
  await admin.sql(`
    delete from "Part__spares"; delete from "Part"; delete from "Movement";
    insert into "Part" (code, shelf, serial, qty) values ('A', '1', 's1', 1), ('B', '1', null, 2), ('F', '1', null, 3), ('F', '2', null, 3)`);
}

/** The table with each id replaced by its rank, because failed rows may use ids up. */
export async function stateOf(admin) {
  const records = await admin.records('Part');
  const rank = ({ id }) => records.findIndex((record) => record.id === id);
  const parts = records.map(({ code, shelf, serial, qty, version, parent, spares }) => ({
    ...{ code, shelf, serial, qty, version },
    parent: parent && rank(parent),
    spares: spares.map(rank),
  }));
  return { parts, movements: (await admin.records('Movement')).map(({ text }) => text) };
}

const refuse = 'throw new CustomLogicInterruptException("No");';

/** Hooks that change keys and references, refuse rows at each moment, and depend on the rows before. */
export const HOOKS = {
  'no hooks': {},
  'computing hooks': {
    BEFORE_CREATE: `if (object.code === 'E') object.code = 'D'; if (object.qty === 3) object.serial = 's3';`,
    AFTER_CREATE: `if (object.qty === 7) ${refuse}`,
    BEFORE_UPDATE: `if (newObject.qty === 2) newObject.qty = oldObject.qty; if (newObject.qty === 4) newObject.parent = null;`,
    AFTER_UPDATE: `if (newObject.qty === 6 && newObject.spares.length === 0) ${refuse}`,
    BEFORE_DELETE: `if (object.qty === 5) ${refuse}`,
  },
  'reading and writing hooks': {
    BEFORE_CREATE: `if (object.qty > 4) object.qty = await application.records.count('Part');`,
    AFTER_CREATE: `if (object.shelf === '2') await application.records.update('Part', object.id, { qty: 9 });`,
    BEFORE_UPDATE: `if (newObject.qty % 2) await application.records.create('Movement', { text: newObject.code + newObject.qty });`,
    AFTER_UPDATE: `if (newObject.qty === 3) ${refuse}`,
    AFTER_DELETE: `await application.records.create('Movement', { text: 'left ' + await application.records.count('Part') });`,
  },
};

export async function tenantWith(hooks) {
  const admin = await newTenant(PARTS);
  for (const [type, code] of Object.entries(HOOKS[hooks])) await addHook(admin, 'Part', type, code);
  return admin;
}
