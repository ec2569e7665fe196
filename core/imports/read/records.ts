/** Starts a pass over a file. It may be called again for another pass, and chunks may have any size. */
export type OpenBytes = () => AsyncIterable<Uint8Array>;

export interface FileSource {
  size: number;
  open: OpenBytes;
  /** The bytes from `start` up to, and without, `end`. */
  range(start: number, end: number): AsyncIterable<Uint8Array>;
}

export function sourceOf(bytes: Uint8Array): FileSource {
  async function* range(start: number, end: number) {
    yield bytes.subarray(start, end);
  }
  return { size: bytes.length, range, open: () => range(0, bytes.length) };
}

export async function leadingBytes(open: OpenBytes, count: number): Promise<Buffer> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const chunk of open()) {
    parts.push(Buffer.from(chunk.subarray(0, count - length)));
    length += chunk.length;
    if (length >= count) break;
  }
  return Buffer.concat(parts);
}

export interface FileRecord {
  /** The physical line where the record starts, from 1. */
  line: number;
  /** Unquoted but not trimmed. Spaces outside the quotes of a quoted cell are dropped. */
  cells: string[];
  /** The indexes of cells that were quoted and whose trimmed text is NULL. Absent if there are none. */
  quotedNulls?: number[];
  /** The indexes of cells that a workbook holds as numbers, which say nothing of how its author writes them. */
  numbers?: number[];
  /** A sentence, when the record's quoting is malformed but its end is certain. */
  fault?: string;
}

/** With every property from the start, so that the code which reads records meets only one shape. */
export function newRecord(line: number, cells: string[]): FileRecord {
  return { line, cells, quotedNulls: undefined, numbers: undefined, fault: undefined };
}

export async function leadingRecords(records: AsyncIterable<FileRecord[]>, count: number): Promise<FileRecord[]> {
  const leading: FileRecord[] = [];
  for await (const chunk of records) if (leading.push(...chunk.slice(0, count - leading.length)) === count) break;
  return leading;
}

/**
 * Starts the text of a cell that has no value to give, such as a formula's error, and is followed by the reason.
 * As text, the fault stays with its own cell through retries and `failed.csv`, until someone replaces it.
 */
export const UNREAD_CELL = '#UNREAD! ';
