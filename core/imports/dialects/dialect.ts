import type { Tx } from '../../records/context.ts';
import type { Batch } from '../apply/apply-plan.ts';
import type { RowResult } from '../apply/row-result.ts';
import type { ImportOptions } from '../options.ts';
import type { Plan } from '../plan/plan.ts';
import type { FileRecord } from '../read/records.ts';
import type { Shape } from '../shape.ts';
import type { RowContent, SourceRow } from '../source-row.ts';

export interface Surveying {
  first: FileRecord;
  /** Starts a pass over all records, the first included. */
  records(): AsyncIterable<FileRecord[]>;
  /** The model that the request names; empty where it names none. */
  model: string;
  options: ImportOptions;
  /** A short transaction in the submitter's name. */
  inTransaction<T>(work: (tx: Tx) => Promise<T>): Promise<T>;
}

/** What a file's rows mean, against the models and the submitter's rights as they are now. */
export interface Layout {
  plans: Plan[];
  plansFor(row: RowContent): readonly Plan[];
  /** A result for each row in order, with problems under the file's headers. It may stop early, after one row at least. */
  apply(batch: Batch, rows: SourceRow[]): Promise<RowResult[]>;
}

/** A way to write rows down. `survey` and `layOut` throw a Refusal for a fault of the whole file. */
export interface Dialect {
  recognises(firstCells: string[]): boolean;
  survey(surveying: Surveying): Promise<Shape> | Shape;
  /** The data rows among a file's records. */
  rows(records: AsyncIterable<FileRecord[]>, shape: Shape): AsyncIterable<(RowContent & { line: number })[]>;
  layOut(tx: Tx, shape: Shape, options: ImportOptions): Promise<Layout> | Layout;
}
