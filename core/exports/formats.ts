import type { Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import type { Row } from '../records/row.ts';
import { writeCsv } from './csv.ts';
import { dataLoaderWriter } from './data-loader.ts';
import type { ExportColumn } from './headers.ts';
import type { Chunk } from './spool.ts';
import { type Table, tableOf } from './table.ts';
import { writeXlsx } from './xlsx.ts';

/** What goes into a file. */
interface Content {
  tx: Tx;
  model: Model;
  /** For the formats that have no layout of their own. */
  columns(): Promise<ExportColumn[]> | ExportColumn[];
  pages: AsyncIterable<Row[]> | Row[][];
}

interface Format {
  extension: string;
  mimeType: string;
  /** Set where the model settles the columns, so that a caller cannot. */
  hasLayout?: true;
  /** Set where a record may turn out not to fit. */
  mayRefuse?: true;
  write(content: Content): AsyncIterable<Chunk>;
}

function tabular(write: (table: Table, model: Model) => AsyncIterable<Chunk>): Format['write'] {
  return async function* ({ tx, model, columns, pages }) {
    yield* write(tableOf(tx, model, await columns(), pages), model);
  };
}

function dataLoader(form: 'csv' | 'fixed'): Omit<Format, 'extension' | 'mimeType'> {
  return {
    hasLayout: true,
    mayRefuse: true,
    async *write({ tx, model, pages }) {
      const { preamble, lines } = await dataLoaderWriter(tx, model, form);
      yield preamble;
      for await (const rows of pages) yield lines(rows);
    },
  };
}

const CSV = { extension: 'csv', mimeType: 'text/csv; charset=utf-8' };

const TABLE = {
  csv: { ...CSV, write: tabular(writeCsv) },
  xlsx: {
    extension: 'xlsx',
    mimeType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    mayRefuse: true,
    write: tabular(writeXlsx),
  },
  'data-loader-csv': { ...CSV, ...dataLoader('csv') },
  'data-loader-fixed': { extension: 'txt', mimeType: 'text/plain; charset=utf-8', ...dataLoader('fixed') },
} satisfies Record<string, Format>;

export type FormatName = keyof typeof TABLE;

export const FORMATS: Record<FormatName, Format> = TABLE;
