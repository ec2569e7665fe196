import type { Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import type { Row } from '../records/row.ts';
import { writeCsv } from './csv.ts';
import type { ExportColumn } from './headers.ts';
import type { Chunk } from './spool.ts';
import { type Table, tableOf } from './table.ts';

/** What goes into a file. */
export interface Content {
  tx: Tx;
  model: Model;
  /** For the formats that have no layout of their own. */
  columns(): Promise<ExportColumn[]> | ExportColumn[];
  pages: AsyncIterable<Row[]> | Row[][];
}

interface Format {
  extension: string;
  mimeType: string;
  /** A refusal must come before the first chunk. */
  write(content: Content): AsyncIterable<Chunk>;
}

function tabular(write: (table: Table, model: Model) => AsyncIterable<Chunk>): Format['write'] {
  return async function* ({ tx, model, columns, pages }) {
    yield* write(tableOf(tx, model, await columns(), pages), model);
  };
}

export const FORMATS = {
  csv: { extension: 'csv', mimeType: 'text/csv; charset=utf-8', write: tabular(writeCsv) },
} satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;
