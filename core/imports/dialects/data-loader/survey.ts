import { badFile, type Refusal } from '../../../errors.ts';
import { findModel } from '../../../models/catalog.ts';
import type { Model } from '../../../models/model.ts';
import { looseName } from '../../../models/spelling.ts';
import { can } from '../../../records/actor.ts';
import type { Tx } from '../../../records/context.ts';
import { quoted } from '../../../values/unreadable.ts';
import type { FileRecord } from '../../read/records.ts';
import type { Part, Shape } from '../../shape.ts';
import type { Surveying } from '../dialect.ts';
import { type HeaderTest, headerTest } from './header-rows.ts';
import { fixedWidthFault, MARKER, RECORD_ID_WIDTH, slotsOf } from './layout.ts';
import { type Form, linesOf, recordIdOf, withoutLastBlanks } from './lines.ts';
import { mayBeHeader, signatureOf } from './rows.ts';

/** Each is planned again for every batch. */
const MOST_PARTS = 200;
const SHOWN_HEADERS = 10;

/** The same answer for a model that is not there and one that the actor may not write, which tells neither. */
export function importableModel({ catalog, actor }: Pick<Tx, 'catalog' | 'actor'>, name: string): Model | undefined {
  const model = findModel(catalog, name);
  const mayWrite = model && (['POST', 'PUT', 'DELETE'] as const).some((method) => can(actor, method, model.name));
  return mayWrite && !model.readOnly ? model : undefined;
}

function noSuchModel(record: FileRecord, form: Form): Refusal {
  const id = recordIdOf(record, form);
  const advice =
    form === 'csv'
      ? "Start each record with its model's name."
      : id.includes(',')
        ? `For comma-separated records, the first line must be ${MARKER},csv.`
        : `Start each record with its model's name, padded to ${RECORD_ID_WIDTH} characters.`;
  return badFile(`Line ${record.line} starts with ${quoted(id)}, which is no model that you may import. ${advice}`);
}

async function layoutPart(tx: Tx, model: Model, form: Form): Promise<Part> {
  const slots = await slotsOf(tx, model, form);
  const part = { model: model.name, header: slots.map(({ name }) => name) };
  if (form === 'csv') return part;
  const fault = fixedWidthFault(model, slots);
  if (fault) throw badFile(fault);
  const numeric = slots.flatMap(({ type }, index) => (['integer', 'decimal'].includes(type.name) ? [index] : []));
  return { ...part, widths: slots.map(({ type }) => type.width ?? 0), numeric };
}

export interface SurveyedPart extends Part {
  /** Where its header row first stands. */
  line?: number;
  /** On the file's first part: the first few header rows that no record of their model follows, and their number. */
  idleHeaders?: { lines: number[]; count: number };
}

interface Kind {
  model: Model;
  isHeader: HeaderTest;
  headerRows: Set<string>;
  isMet: boolean;
  /** The line of its latest header row, until a record follows. */
  openHeader?: number;
}

/** Finds the file's models and header rows. */
export async function surveyParts({ records, model: named, options, inTransaction }: Surveying): Promise<Shape> {
  const rights = await inTransaction(async ({ catalog, actor }) => ({ catalog, actor }));
  const parts: SurveyedPart[] = [];
  const idleHeaders = { lines: [] as number[], count: 0 };
  const noteIdle = (line: number | undefined) => {
    if (line !== undefined && ++idleHeaders.count <= SHOWN_HEADERS) idleHeaders.lines.push(line);
  };
  const kinds = new Map<string, Kind>();
  const kindOf = (id: string) => {
    const model = kinds.has(id) ? undefined : importableModel(rights, id);
    if (model) {
      const isHeader = headerTest(model, Object.keys(options.mapping ?? {}));
      kinds.set(id, { model, isHeader, headerRows: new Set(), isMet: false });
    }
    return kinds.get(id);
  };
  const addHeader = (kind: Kind, record: FileRecord, start: number) => {
    const headerRow = signatureOf(record);
    kind.isMet = true;
    noteIdle(kind.openHeader);
    kind.openHeader = record.line;
    if (kind.headerRows.has(headerRow)) return;
    if (record.fault) throw badFile(`The header on line ${record.line} cannot be read. ${record.fault}`);
    if (parts.length >= MOST_PARTS) throw badFile(`The file has more than ${MOST_PARTS} different headers. Split it.`);
    kind.headerRows.add(headerRow);
    parts.push({
      model: kind.model.name,
      header: withoutLastBlanks(record.cells).slice(start),
      headerRow,
      line: record.line,
    });
  };

  /** A line that names no model, and so can only be a header for the record below it. */
  let unowned: FileRecord | undefined;
  let previous: Kind | undefined;
  let hasRecords = false;
  for await (const { form, lines } of linesOf(records())) {
    for (const record of lines) {
      const id = recordIdOf(record, form);
      const kind = kindOf(id.toLowerCase());
      if (!kind) {
        if (form === 'fixed' && looseName(id) === 'recordid') continue;
        if (form === 'fixed' || unowned)
          throw noSuchModel(unowned && !isRecordIdTitle(unowned) ? unowned : record, form);
        unowned = record;
        continue;
      }
      if (unowned) {
        const start = kind.isHeader(unowned.cells.slice(0, 1), true) ? 0 : 1;
        const isFirst = !kind.isMet || isRecordIdTitle(unowned);
        if (!kind.isHeader(unowned.cells.slice(start), isFirst)) throw noSuchModel(unowned, form);
        addHeader(kind, unowned, start);
        [unowned, previous] = [undefined, kind];
      }
      const isHeader =
        form === 'csv' && kind.isHeader(record.cells.slice(1), !kind.isMet) && mayBeHeader(record, previous === kind);
      if (isHeader) addHeader(kind, record, 1);
      else if (!kind.isMet) parts.push(await inTransaction((tx) => layoutPart(tx, kind.model, form)));
      if (!isHeader) [kind.openHeader, hasRecords] = [undefined, true];
      kind.isMet = true;
      previous = kind;
    }
  }
  if (unowned && !isRecordIdTitle(unowned)) throw noSuchModel(unowned, 'csv');
  for (const { openHeader } of kinds.values()) noteIdle(openHeader);
  noteIdle(unowned?.line);
  if (hasRecords && idleHeaders.count > 0 && parts[0]) parts[0].idleHeaders = idleHeaders;
  const listed = parts.find(({ model }) => model === named) ?? parts[0];
  return { dialect: 'data-loader', model: listed?.model ?? named, header: listed?.header ?? [], parts };
}

function isRecordIdTitle(record: FileRecord): boolean {
  return looseName(recordIdOf(record, 'csv')) === 'recordid';
}
