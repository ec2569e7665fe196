import { copyRows } from '../../db/copy.ts';
import { type Session, tableIn } from '../../db/session.ts';
import { queryText } from '../../db/text-query.ts';

/**
 * An undo gives a record an earlier state under a new version. This knows which, so that an import can still
 * be undone after a later one was, while a stale `version` is refused as ever.
 */
export class Versions {
  readonly #model: number;
  readonly #equals: Map<string, number>;

  private constructor(model: number, equals: Map<string, number>) {
    this.#model = model;
    this.#equals = equals;
  }

  static async load(session: Session, model: number, ids: number[]): Promise<Versions> {
    const query = `select id, version, equals from ${tableIn(session, '_restored')} where model = $1 and id = any($2)`;
    const rows = await queryText(session, query, [model, ids]);
    return new Versions(model, new Map(rows.map(([id, version, equals]) => [`${id} ${version}`, Number(equals)])));
  }

  /** The first version that had this one's state. */
  stateOf(id: number, version: number): number {
    return this.#equals.get(`${id} ${version}`) ?? version;
  }

  isRestored(id: number, version: number): boolean {
    return this.#equals.has(`${id} ${version}`);
  }

  async keep(session: Session, restored: { id: number; version: number; from: number }[]): Promise<void> {
    const rows = restored.map(({ id, version, from }) => ({
      model: this.#model,
      id,
      version,
      equals: this.stateOf(id, from),
    }));
    if (rows[0]) await copyRows(session, tableIn(session, '_restored'), Object.keys(rows[0]), rows);
  }
}
