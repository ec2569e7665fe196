import { badFile } from '../../errors.ts';
import { type CsvLimits, recordTooLong } from './csv-text.ts';
import { decodeText, NotText } from './decoding.ts';
import { type FileRecord, newRecord, type OpenBytes } from './records.ts';

/** A file of fixed widths. Only its dialect knows where the fields of a line start. */
export interface FixedFormat {
  kind: 'fixed';
  encoding: string;
}

/** Each line that is not blank, untrimmed, as a record of one cell. */
export async function* readFixedRecords(
  open: OpenBytes,
  { encoding }: FixedFormat,
  { recordLength }: CsvLimits,
): AsyncIterable<FileRecord[]> {
  let line = 1;
  let unfinished = '';
  let followsCr = false;
  try {
    for await (const text of decodeText(open, encoding)) {
      if (text === '') continue;
      const records: FileRecord[] = [];
      const parts = (followsCr && text.startsWith('\n') ? text.slice(1) : text).split(/\r\n|\r|\n/);
      followsCr = text.endsWith('\r');
      for (const [index, part] of parts.entries()) {
        unfinished += part;
        if (unfinished.length > recordLength) throw badFile(recordTooLong(line, recordLength));
        if (index === parts.length - 1) break;
        if (unfinished.trim() !== '') records.push(newRecord(line, [unfinished]));
        unfinished = '';
        line++;
      }
      if (records.length > 0) yield records;
    }
  } catch (error) {
    throw error instanceof NotText ? badFile(`Line ${line} ${error.message}`) : error;
  }
  if (unfinished.trim() !== '') yield [newRecord(line, [unfinished])];
}
