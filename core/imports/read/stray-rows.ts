import { isVisibleAscii } from '../../values/characters.ts';
import type { FileRecord } from './records.ts';
import { UnsplitRecord } from './unsplit-record.ts';

const FENCE = /^\s*(?:```|~~~)+\w*\s*$/;

/** In ASCII, all that tells a small letter from its capital. */
const CASE_BIT = 0x20;

const FENCE_FAULT = 'This line is a Markdown code fence and not a row. Remove it.';
const HEADER_FAULT = 'This line repeats the header, as happens when files are pasted together. Remove it.';

/** Gives a fault to the lines that come along when text is pasted, which would otherwise pass for data. */
export async function* faultingStrayRows(records: AsyncIterable<FileRecord[]>): AsyncGenerator<FileRecord[]> {
  let header: string[] | undefined;
  for await (const chunk of records) {
    if (header) faultStrays(header, chunk);
    else if (chunk[0]) {
      header = chunk[0].cells.map(bare);
      faultStrays(header, chunk.slice(1));
    }
    yield chunk;
  }
}

function faultStrays(header: string[], records: FileRecord[]): void {
  for (const record of records) {
    if (startsAsData(record instanceof UnsplitRecord ? record.text : (record.cells[0] ?? ''), header[0] ?? ''))
      continue;
    const { cells } = record;
    if (cells.length === 1 && FENCE.test(cells[0] ?? '')) record.fault ??= FENCE_FAULT;
    else if (header.every((name, index) => bare(cells[index] ?? '') === name)) record.fault ??= HEADER_FAULT;
  }
}

/** Tells most rows from a fence and from the header by their first characters, with no text made. */
function startsAsData(start: string, name: string): boolean {
  if (start[0] === '`' || start[0] === '~') return false;
  if (name === '') return isVisibleAscii(start.charCodeAt(0));
  for (let at = 0; at < name.length && isVisibleAscii(start.charCodeAt(at)); at++)
    if ((start.charCodeAt(at) | CASE_BIT) !== (name.charCodeAt(at) | CASE_BIT)) return true;
  return false;
}

/** Trimming also takes off the byte-order mark of a second file. */
function bare(cell: string): string {
  return cell.trim().toLowerCase();
}
