import { badFile } from '../../errors.ts';
import { quoted } from '../../values/unreadable.ts';
import type { FileRecord } from './records.ts';

/** How far down a header is looked for. */
export const HEADER_LINES = 50;

export interface HeaderClues {
  /** How many of a line's cells name a column, which tells the header from title lines. */
  countMatches(cells: string[]): number;
  /** The line that the request names. */
  headerRow?: number;
}

export interface FoundHeader {
  header: FileRecord;
  matches: number;
}

export function filledCells({ cells }: FileRecord): string[] {
  return cells.filter((cell) => cell.trim() !== '');
}

/** The earliest of a file's first records with the most cells that name a column. */
export function findHeader(records: FileRecord[], { countMatches, headerRow }: HeaderClues): FoundHeader | undefined {
  const lastLine = Math.max(HEADER_LINES, records[0]?.line ?? 0);
  const candidates = records.filter(({ line }) => (headerRow === undefined ? line <= lastLine : line === headerRow));
  const counts = candidates.map(({ cells }) => countMatches(cells));
  const matches = Math.max(0, ...counts);
  const header = matches > 0 ? candidates[counts.indexOf(matches)] : firstWideEnough(candidates);
  return header && { header, matches };
}

/** A file that awaits its mapping names no field yet, and only its width tells a title from the header. */
function firstWideEnough(records: FileRecord[]): FileRecord | undefined {
  const widths = records.map((record) => filledCells(record).length).sort((one, other) => one - other);
  const usual = widths[Math.floor(widths.length / 2)] ?? 0;
  return records.find((record) => record.fault !== undefined || filledCells(record).length * 2 >= usual);
}

export function noHeaderOn(headerRow: number) {
  return badFile(`Line ${headerRow} holds no header. Set headerRow to the header's line, counting every line from 1.`);
}

const MOST_TITLES_SHOWN = 5;

/** Any line above the header could be data, so the author hears of all of them. */
export function titleWarnings(records: FileRecord[], header: FileRecord): string[] {
  const titles = records.filter(({ line }) => line < header.line);
  if (titles.length === 0) return [];
  const shown = titles
    .slice(0, MOST_TITLES_SHOWN)
    .map((title) => `line ${title.line} (${quoted(filledCells(title).join(' ').trim())})`);
  const more = titles.length > shown.length ? ` and ${titles.length - shown.length} more` : '';
  return [
    `The header is on line ${header.line}. Passed over as a title: ${shown.join(', ')}${more}. ` +
      'If that is wrong, set headerRow.',
  ];
}
