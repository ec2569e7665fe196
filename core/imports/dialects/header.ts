import { badFile } from '../../errors.ts';
import type { FileRecord } from '../read/records.ts';

export function firstOf([first]: (FileRecord | undefined)[]): FileRecord {
  if (!first) throw badFile('The file is empty: it has no header row.');
  return first;
}

export function headerIn(first: FileRecord): string[] {
  if (first.fault) throw badFile(`The header on line ${first.line} cannot be read. ${first.fault}`);
  return first.cells.map((cell) => cell.trim());
}

export async function* afterHeader(records: AsyncIterable<FileRecord[]>): AsyncGenerator<FileRecord[]> {
  let passed = false;
  for await (const chunk of records) {
    yield passed ? chunk : chunk.slice(1);
    passed ||= chunk.length > 0;
  }
}
