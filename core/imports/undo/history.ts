import type { Session } from '../../db/session.ts';
import type { Change } from '../../records/change.ts';
import { type IdRanges, IdSet, idsIn } from '../../values/id-ranges.ts';

const PAGE = 2000;

export interface Step {
  step: number;
  model: number;
  kind: Change['kind'];
  /** The records that an earlier step wrote too. Their outcome is that step's to tell. */
  repeats?: Set<number>;
}

/** What an import wrote, without the values. */
export interface History {
  /** In the order they were written. */
  steps: Step[];
  /** How many different records they wrote. */
  records: number;
  /** By the id of their model. */
  written: Map<number, IdSet>;
  created: Map<number, IdSet>;
}

function setIn(sets: Map<number, IdSet>, model: number): IdSet {
  const ids = sets.get(model) ?? new IdSet();
  sets.set(model, ids);
  return ids;
}

export async function loadHistory({ db }: Session, importId: number): Promise<History> {
  const history: History = { steps: [], records: 0, written: new Map(), created: new Map() };
  for (;;) {
    const page = await db
      .selectFrom('_undo_steps')
      .select(['step', 'model', 'kind', 'ids'])
      .where('import', '=', importId)
      .where('step', '>', history.steps.at(-1)?.step ?? 0)
      .orderBy('step')
      .limit(PAGE)
      .execute();
    if (page.length === 0) return history;
    for (const { ids, ...rest } of page) {
      const [step, ranges] = [rest as Step, ids as IdRanges];
      const written = setIn(history.written, step.model);
      for (const id of idsIn(ranges)) {
        if (!written.has(id)) history.records++;
        else step.repeats = (step.repeats ?? new Set<number>()).add(id);
      }
      written.addRanges(ranges);
      if (step.kind === 'create') setIn(history.created, step.model).addRanges(ranges);
      history.steps.push(step);
    }
  }
}
