import { hashPassword } from '../../records/passwords.ts';
import type { ImportRecord } from '../import-record.ts';
import { cellText, MALFORMED_WITH_SECRET, type ReadRow } from '../plan/read-row.ts';
import type { RowContent } from '../source-row.ts';

/** Replaces a secret cell with its hash, so that the row can be tried again without the secret being kept. */
export async function sealCell(content: RowContent, index: number): Promise<void> {
  const text = cellText(content.cells[index] ?? '');
  if (text === '') return;
  content.cells[index] = '';
  if (text !== 'NULL' || content.quotedNulls?.includes(index))
    content.hashes = { ...content.hashes, [index]: await hashPassword(text) };
}

/** The JSON that is stored for a row. */
export async function keptContent(
  { reading }: ImportRecord,
  { source, malformed }: Pick<ReadRow, 'source' | 'malformed'>,
) {
  const { cells, quotedNulls, fault, hashes, absent, dropped, part, joinsNext, shortLine } = source;
  const content: RowContent = { cells, quotedNulls, fault, hashes, absent, dropped, part, joinsNext, shortLine };
  const secrets = reading?.secretColumns ?? [];
  if (secrets.length > 0 && malformed) {
    // The secret may have slipped into any cell after its own.
    content.cells = cells.slice(0, Math.min(...secrets));
    content.fault = MALFORMED_WITH_SECRET;
  } else if (secrets.length > 0) {
    content.cells = [...cells];
    for (const index of secrets) await sealCell(content, index);
  }
  return JSON.stringify(content);
}
