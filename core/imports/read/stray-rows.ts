import { isVisibleAscii } from '../../values/characters.ts';
import type { FileRecord } from './records.ts';

const FENCE = /^\s*(?:```|~~~)+\w*\s*$/;

/** In ASCII, all that tells a small letter from its capital. */
const CASE_BIT = 0x20;

const FENCE_FAULT = 'This line is a Markdown code fence and not a row. Remove it.';
const HEADER_FAULT = 'This line repeats the header, as happens when files are pasted together. Remove it.';

/** Gives a fault to the lines that come along when text is pasted, which would otherwise pass for data. */
export async function* faultingStrayRows(records: AsyncIterable<FileRecord[]>): AsyncGenerator<FileRecord[]> {
  let header: string[] | undefined;
  for await (const chunk of records) {
    for (const record of chunk) {
      const { cells } = record;
      if (!header) header = cells.map(bare);
      else if (cells.length === 1 && FENCE.test(cells[0] ?? '')) record.fault ??= FENCE_FAULT;
      else if (repeats(header, cells)) record.fault ??= HEADER_FAULT;
    }
    yield chunk;
  }
}

function repeats(header: string[], cells: string[]): boolean {
  if (startsOtherwise(cells[0] ?? '', header[0] ?? '')) return false;
  return header.every((name, index) => bare(cells[index] ?? '') === name);
}

/** Tells most rows from the header by one character, with no text made. */
function startsOtherwise(cell: string, name: string): boolean {
  const code = cell.charCodeAt(0);
  return isVisibleAscii(code) && (code | CASE_BIT) !== (name.charCodeAt(0) | CASE_BIT);
}

/** Trimming also takes off the byte-order mark of a second file. */
function bare(cell: string): string {
  return cell.trim().toLowerCase();
}
