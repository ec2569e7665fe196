import { stringify } from 'csv-stringify/sync';
import type { Scalar } from '../models/model.ts';
import type { Table } from './table.ts';

/** Without quotes, `NULL` is empty, a leading `;` starts a comment, and the other separators may be taken for the file's. */
const NEEDS_QUOTES = /^\s|\s$|^NULL$|[;|\t\r\n]/;

function lines(rows: Scalar[][]): string {
  return stringify(rows, { record_delimiter: 'windows', quoted_match: NEEDS_QUOTES, cast: { boolean: String } });
}

export async function* writeCsv({ header, pages }: Table): AsyncGenerator<string> {
  // The byte-order mark is what makes Excel read UTF-8.
  yield `\uFEFF${lines([header])}`;
  for await (const rows of pages) yield lines(rows);
}
