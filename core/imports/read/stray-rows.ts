import type { FileRecord } from './records.ts';

const FENCE = /^\s*(?:```|~~~)+\w*\s*$/;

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
  return header.every((name, index) => bare(cells[index] ?? '') === name);
}

/** Trimming also takes off the byte-order mark of a second file. */
function bare(cell: string): string {
  return cell.trim().toLowerCase();
}
