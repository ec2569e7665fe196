import type { Session } from '../../db/session.ts';
import { type IdRanges, IdSet } from '../../values/id-ranges.ts';
import { type BatchIds, batchIdsOf, ID_OUTCOMES } from '../batch-ids.ts';
import { familyOf, type ImportRecord } from '../import-record.ts';

/** The records that a file's rows have come to so far. */
export class SeenRecords {
  readonly #model: string;
  readonly #ids = new Map<string, IdSet>();

  private constructor(model: string) {
    this.#model = model;
  }

  /** Earlier runs count, because a retried row can overwrite a row of the same file that one of them applied. */
  static async load(session: Session, record: ImportRecord): Promise<SeenRecords> {
    const seen = new SeenRecords(record.model);
    const family = familyOf(record);
    const runs = session.db
      .selectFrom('ImportRecord')
      .select('id')
      .where((eb) => eb('id', '=', family).or('family', '=', family));
    for (const run of await runs.execute()) for await (const ids of batchIdsOf(session, run.id)) seen.add(ids);
    return seen;
  }

  add(ids: BatchIds): void {
    for (const outcome of ID_OUTCOMES) this.#add(this.#model, ids[outcome]);
    for (const [model, ranges] of Object.entries(ids.others ?? {})) this.#add(model, ranges);
  }

  has(model: string, id: number): boolean {
    return this.#ids.get(model)?.has(id) ?? false;
  }

  #add(model: string, ranges: IdRanges): void {
    const ids = this.#ids.get(model) ?? new IdSet();
    this.#ids.set(model, ids);
    ids.addRanges(ranges);
  }
}
