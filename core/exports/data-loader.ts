import { stringify } from 'csv-stringify/sync';
import { Refusal } from '../errors.ts';
import { headerTest, isFixedHeader } from '../imports/dialects/data-loader/header-rows.ts';
import {
  fixedWidthFault,
  MARKER,
  RECORD_ID_WIDTH,
  type Slot,
  slotsOf,
} from '../imports/dialects/data-loader/layout.ts';
import { cellText } from '../imports/plan/read-row.ts';
import { guardFormula } from '../imports/source-row.ts';
import { ID_FIELD } from '../models/audit-fields.ts';
import { targetOf } from '../models/catalog.ts';
import { readText } from '../models/data-types.ts';
import { type Field, idList, idsOf, type Model, type Scalar } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { loadLists, matchRows } from '../records/find.ts';
import type { Row } from '../records/row.ts';
import { quoted, Unreadable } from '../values/unreadable.ts';
import { counted } from '../values/wording.ts';

export interface DataLoaderWriter {
  preamble: string;
  /** Throws a Refusal that names the first record with a value which the form cannot hold exactly. */
  lines(rows: Row[]): Promise<string>;
}

interface Writing {
  model: Model;
  slots: Slot[];
  isFixed: boolean;
  timeZone: string;
}

/** What a reference's cells hold, by the target's id. */
type Names = Map<number, Scalar>;

const PLAIN_NUMBER = /^-[\d.:]+(e[+-]\d+)?$/;

const lengthOf = (text: string) => [...text].length;

function unwritable(why: string): Unreadable {
  return new Unreadable('unwritable_value', why);
}

async function namesFor(tx: Tx, { field, by }: Slot, rows: Row[]): Promise<Names> {
  const tuples = by ? idList(rows.flatMap((row) => idsOf(row[field.name]))).map((id) => [id]) : [];
  if (!by || tuples.length === 0) return new Map();
  const search = { by: [ID_FIELD], tuples, select: [ID_FIELD, by], viewer: tx.actor };
  const found = await matchRows(tx, targetOf(tx.catalog, field), search);
  return new Map(found.flat().map((row) => [row.id, row[by.name] as Scalar]));
}

function readsBack({ timeZone }: Writing, { field, by, type }: Slot, text: string, value: Scalar): boolean {
  const raw = guardFormula(text);
  const trimmed = cellText(raw);
  // Only a cell that is NULL as it stands is marked as text.
  if (trimmed === '' || (trimmed === 'NULL' && text.trim() !== 'NULL')) return false;
  const own = field.multiple ? undefined : type.read?.(raw, { timeZone });
  return (own ?? readText(by ?? field, trimmed, { timeZone })) === value;
}

function spellValue(writing: Writing, slot: Slot, value: NonNullable<Scalar>): string | Unreadable {
  const { field, by, key, type } = slot;
  const spellings = field.multiple ? [String(value)] : type.spell(value, writing.timeZone);
  const { width = 0 } = type;
  const fits = (text: string) => !writing.isFixed || (lengthOf(text) <= width && !/[\r\n]/.test(text));
  const exact = spellings.find((text) => fits(text) && readsBack(writing, slot, text, value));
  if (exact !== undefined) return exact;

  const text = String(value);
  const hasSpacesAround = text.trim() !== text;
  // An import leaves a field alone whose cell equals it, spaces and all. It does not find records that way.
  if (hasSpacesAround && !writing.isFixed && !key && !by) return text;
  if (hasSpacesAround && fits(text)) return unwritable(`${quoted(text)} has spaces at an end, which an import drops`);
  if (fits(text)) return unwritable(`${quoted(text)} would not be read back as it is`);
  if (/[\r\n]/.test(text)) return unwritable(`${quoted(text)} has a line break`);
  return unwritable(`${quoted(text)} does not fit ${counted(width, 'character')} exactly`);
}

function spellCell(writing: Writing, slot: Slot, row: Row, names: Names): string | Unreadable {
  const { field, by } = slot;
  const value = row[field.name] ?? null;
  if (!by) return value === null ? '' : spellValue(writing, slot, value as NonNullable<Scalar>);
  const items: string[] = [];
  for (const id of idsOf(value)) {
    const name = names.get(id) ?? null;
    if (name === null) return unwritable(`${field.target} ${id} has no ${by.name} that you can see`);
    if (!field.list) return spellValue(writing, slot, name);
    const item = String(name);
    if (item === '' || item.trim() !== item) return unwritable(`${quoted(item)} has spaces at an end`);
    items.push(item);
  }
  return items.length > 0 ? JSON.stringify(items) : '';
}

function refusal({ model, isFixed }: Writing, row: Row, why: string, field?: Field): Refusal {
  const label = model.labelField.target || model.labelField.secret ? null : row[model.labelField.name];
  const record = `${model.name} ${row.id}${typeof label === 'string' ? ` (${quoted(label)})` : ''}`;
  const message =
    `${record} cannot be written in the ${isFixed ? 'fixed-width' : 'CSV'} Data Loader form: ` +
    `${field ? `in ${field.name}, ` : ''}${why}. Change the record, leave it out, or export another format.`;
  return new Refusal('invalid', 'unwritable_value', message);
}

function csvLine({ model, slots }: Writing, cells: string[]): string {
  const guarded = cells.map((cell, index) =>
    slots[index]?.type.name !== 'text' && PLAIN_NUMBER.test(cell) ? cell : guardFormula(cell),
  );
  return stringify([[model.name, ...guarded]], {
    record_delimiter: 'windows',
    quoted_match: /^\s|\s$|[\r\n]|^NULL$/,
  });
}

function fixedLine({ model, slots }: Writing, cells: string[]): string {
  const padded = slots.map(({ type: { name, width = 0 } }, index) => {
    const cell = cells[index] ?? '';
    const padding = ' '.repeat(width - lengthOf(cell));
    return name === 'integer' || name === 'decimal' ? padding + cell : cell + padding;
  });
  return `${model.name.padEnd(RECORD_ID_WIDTH)}${padded.join('')}\r\n`;
}

/** Writes a model's records so that importing them changes nothing. The rows hold the model's `storedFields`. */
export async function dataLoaderWriter(tx: Tx, model: Model, form: 'csv' | 'fixed'): Promise<DataLoaderWriter> {
  const isFixed = form === 'fixed';
  const slots = await slotsOf(tx, model, form);
  const fault = isFixed ? fixedWidthFault(model, slots) : undefined;
  if (fault) throw new Refusal('invalid', 'no_fixed_width', fault);
  const writing = { model, slots, isFixed, timeZone: tx.actor.tenant.timeZone };
  const header = slots.map(({ name }) => name);
  const widths = slots.map(({ type }) => type.width ?? 0);
  const isCsvHeader = headerTest(model);
  let isFirst = true;

  const lineOf = (row: Row, names: Names[]) => {
    const cells = slots.map((slot, index) => {
      const cell = spellCell(writing, slot, row, names[index] as Names);
      if (cell instanceof Unreadable) throw refusal(writing, row, cell.message, slot.field);
      return cell;
    });
    const isLikeHeader = isFixed
      ? (isFirst || slots.length > 1) && isFixedHeader(cells, header, widths)
      : isCsvHeader(cells, false);
    isFirst = false;
    if (isLikeHeader) throw refusal(writing, row, 'its values are the names of its fields, like a header row');
    if (!isFixed) return csvLine(writing, cells);
    const line = fixedLine(writing, cells);
    if (line.trimEnd().endsWith(',+')) throw refusal(writing, row, 'its line would end in ",+", and join the next');
    return line;
  };
  return {
    preamble: isFixed ? `${MARKER}\r\n` : `${MARKER},csv\r\n${csvLine(writing, header)}`,
    async lines(rows) {
      await loadLists(
        tx,
        rows,
        slots.map(({ field }) => field),
      );
      const names: Names[] = [];
      for (const slot of slots) names.push(await namesFor(tx, slot, rows));
      return rows.map((row) => lineOf(row, names)).join('');
    },
  };
}
