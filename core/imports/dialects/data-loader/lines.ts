import { badFile } from '../../../errors.ts';
import { quoted } from '../../../values/unreadable.ts';
import { counted } from '../../../values/wording.ts';
import type { FileRecord } from '../../read/records.ts';
import type { Part } from '../../shape.ts';
import { guardFormula, type RowContent } from '../../source-row.ts';
import { MARKER, RECORD_ID_WIDTH } from './layout.ts';

export type Form = 'csv' | 'fixed';

const JOIN = /,\+\s*$/;
const ASTRAL = /[\uD800-\uDBFF]/;

export function startsWithMarker([first = '']: string[]): boolean {
  return first.trimStart().slice(0, MARKER.length).toLowerCase() === MARKER.toLowerCase();
}

export function withoutLastBlanks(cells: string[]): string[] {
  return cells.slice(0, cells.findLastIndex((cell) => cell.trim() !== '') + 1).map((cell) => cell.trim());
}

function formOf({ cells, line }: FileRecord): Form {
  const rest = withoutLastBlanks(cells).join(',').slice(MARKER.length).toLowerCase();
  if (rest === '') return 'fixed';
  if (rest === ',csv' && cells.length > 1) return 'csv';
  throw badFile(`Line ${line} must be ${MARKER} for fixed widths, or ${MARKER},csv, with no other text.`);
}

/** The lines that are not blank, less the marker, which files that were put together have more than once. */
export async function* linesOf(records: AsyncIterable<FileRecord[]>) {
  let form: Form | undefined;
  for await (const chunk of records) {
    const lines = chunk.filter((record) => {
      if (startsWithMarker(record.cells)) {
        form ??= formOf(record);
        if (formOf(record) === form) return false;
        throw badFile(`Line ${record.line} starts a file of the other Data Loader form. Import each by itself.`);
      }
      if (form === 'fixed' && record.cells.length > 1)
        throw badFile(`Line ${record.line} has several cells, so the first line must be ${MARKER},csv.`);
      return record.cells.some((cell) => cell.trim() !== '');
    });
    if (form) yield { form, lines };
  }
}

/** Indexing this counts characters, as the widths do. */
function charactersOf(text: string): string | string[] {
  return ASTRAL.test(text) ? [...text] : text;
}

function between(characters: string | string[], start: number, end: number): string {
  const piece = characters.slice(start, end);
  return typeof piece === 'string' ? piece : piece.join('');
}

export function recordIdOf({ cells: [first = ''] }: FileRecord, form: Form): string {
  return (form === 'csv' ? first : first.slice(0, RECORD_ID_WIDTH).replace(JOIN, '')).trim();
}

export function csvContent({ cells: all, quotedNulls, numbers, fault }: FileRecord, { header }: Part): RowContent {
  // A spreadsheet pads lines with commas. Among the fields, a plus before blank cells is a value.
  const last = all.findLastIndex((cell) => cell.trim() !== '');
  const joinsNext = all[last]?.trim() === '+' && (last === all.length - 1 || last > header.length);
  const shifted = (indexes?: number[]) => indexes?.map((index) => index - 1);
  return {
    cells: all.slice(1, joinsNext ? last : undefined),
    quotedNulls: shifted(quotedNulls),
    numbers: shifted(numbers),
    fault,
    joinsNext: joinsNext || undefined,
  };
}

/** The cells of a fixed-width line as the CSV form would have them, so that the rest of the importer knows one form. */
export function fixedContent({ cells: [line = ''] }: FileRecord, part: Part): RowContent {
  const { model, header, widths = [], numeric = [] } = part;
  const joinsNext = line.trimEnd().endsWith(',+');
  const characters = charactersOf(joinsNext ? line.trimEnd().slice(0, -2) : line);
  const content: RowContent = { cells: [], joinsNext: joinsNext || undefined };
  const { length } = characters;
  let end = RECORD_ID_WIDTH;
  let cutNumber: string | undefined;
  for (const [index, width] of widths.entries()) {
    const start = end;
    end += width;
    if (start >= length) continue;
    const cell = between(characters, start, end).trimEnd();
    if (end > length && numeric.includes(index) && cell !== '') cutNumber = header[index];
    if (cell.trimStart() === 'NULL') content.quotedNulls = [...(content.quotedNulls ?? []), index];
    content.cells.push(cell.startsWith("'") ? guardFormula(cell) : cell);
  }
  const lacksOnlyId = header.at(-1) === 'id' && length === end - (widths.at(-1) ?? 0);
  if (length === end || lacksOnlyId) return content;

  const sizes = `The line has ${counted(length, 'character')}, but a record of ${model} has ${end}`;
  if (length > end) {
    content.cells.push(between(characters, end, length).trimEnd());
    content.fault = `${sizes}, so its fields may be out of place. Check it against the model's layout.`;
  } else if (cutNumber) {
    content.fault = `${sizes}, so the number in ${quoted(cutNumber)} may be cut short. Pad the line with spaces.`;
  } else {
    content.shortLine = `${sizes}. Check that nothing was cut off, and pad the line with spaces.`;
  }
  return content;
}
