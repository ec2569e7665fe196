import type { Problem } from '../../errors.ts';
import { type Field, type Model, sameValue, type Values } from '../../models/model.ts';
import type { Actor } from '../../records/actor.ts';
import type { Change } from '../../records/change.ts';
import { findRows, loadLists } from '../../records/find.ts';
import type { Row } from '../../records/row.ts';
import { isInScope } from '../../records/scope.ts';
import type { Image, KeptField } from '../../records/undo-steps.ts';
import { type Writer, writeEach } from '../../records/write.ts';
import { type IdRanges, idsIn } from '../../values/id-ranges.ts';
import { Unreadable } from '../../values/unreadable.ts';
import type { History, Step } from './history.ts';
import { imageReader } from './kept-values.ts';
import { referredToFromOutside } from './referrers.ts';
import { Versions } from './versions.ts';

/** What became of one record. With neither a change nor problems, it was as it should be already. */
export interface Reversal {
  id: number;
  /** The record as it was found, where the actor may see it. */
  found?: Row;
  change?: Change;
  problems?: Problem[];
  /** The version whose state the change brings back. */
  from?: number;
}

interface Reversing {
  writer: Writer;
  actor: Actor;
  versions: Versions;
}

const CHANGED: Problem[] = [
  {
    column: null,
    code: 'changed_since',
    message: 'It has been changed or referred to since the import, so it was left alone.',
  },
];
const DELETED: Problem[] = [{ column: null, code: 'deleted_since', message: 'It has been deleted since the import.' }];
const OUT_OF_SCOPE: Problem[] = [
  { column: null, code: 'forbidden', message: 'It belongs to an organization that is not yours.' },
];

function removal({ versions }: Reversing, id: number, found: Row | undefined): Reversal {
  if (!found) return { id };
  if (versions.stateOf(id, found.version) !== 0) return { id, found, problems: CHANGED };
  return { id, found, change: { kind: 'delete', before: found } };
}

function restored({ writer, actor }: Reversing, values: Values, id: number, version: number): Row {
  return { ...values, id, version, lastUpdated: writer.now, lastUpdatedBy: actor.username };
}

function revert(
  reversing: Reversing,
  id: number,
  found: Row | undefined,
  [from, after]: Image,
  values: Values,
): Reversal {
  const { versions, writer } = reversing;
  if (!found) return { id, problems: DELETED };
  const state = versions.stateOf(id, found.version);
  if (state === versions.stateOf(id, from)) return { id, found };
  if (state !== after) return { id, found, problems: CHANGED };
  const row = restored(reversing, { ...found, ...values }, id, found.version + 1);
  const fields = writer.model.fields.filter(({ name }) => !sameValue(found[name], row[name]));
  return { id, found, from, change: { kind: 'update', before: found, after: row, fields } };
}

function restoration(
  reversing: Reversing,
  id: number,
  found: Row | undefined,
  [from]: Image,
  values: Values,
): Reversal {
  if (found || reversing.versions.isRestored(id, from + 1)) return { id, found };
  const empty = reversing.writer.model.fields.map(({ name, list }: Field) => [name, list ? [] : null]);
  const after = restored(reversing, { ...Object.fromEntries(empty), ...values }, id, from + 1);
  return { id, from, change: { kind: 'create', after } };
}

function withinScope(actor: Actor, model: Model, reversal: Reversal): Reversal {
  const { id, found, change } = reversal;
  const isOutside = [found, change?.after].some((row) => row && !isInScope(actor, model, row));
  return isOutside ? { id, problems: OUT_OF_SCOPE } : reversal;
}

/** Reverses one step, last record first. It goes straight to the writing half of the pipeline: no default, hook or rule. */
export async function reverseStep(
  writer: Writer,
  actor: Actor,
  history: History,
  importId: number,
  step: Step,
): Promise<Reversal[]> {
  const { tx, model } = writer;
  const query = tx.db
    .selectFrom('_undo_steps')
    .selectAll()
    .where('import', '=', importId)
    .where('step', '=', step.step);
  const kept = await query.executeTakeFirstOrThrow();
  const ids = [...idsIn(kept.ids as IdRanges)];
  const images: Image[] = JSON.parse(kept.images ?? '[]');
  const reader = imageReader(model, (kept.fields ?? []) as KeptField[], tx.tenant.timeZone);
  const rows = await findRows(tx, model, ids, { lock: true });
  await loadLists(tx, rows, reader.fields);
  const current = new Map(rows.map((row) => [row.id, row]));
  const reversing = { writer, actor, versions: await Versions.load(tx, step.model, ids) };
  // A record that cannot be removed in the end must not lose the import's later writes on the way there.
  const doomed = step.kind === 'update' ? ids.filter((id) => history.created.get(step.model)?.has(id)) : [];
  const pinned = await referredToFromOutside(tx, history, model, doomed);

  const reversals = ids.map((id, index): Reversal => {
    const [found, image] = [current.get(id), images[index]];
    if (!image) return removal(reversing, id, found);
    const values = reader.read(image);
    if (values instanceof Unreadable)
      return { id, found, problems: [{ column: null, code: values.code, message: values.message }] };
    if (pinned.has(id)) return { id, found, problems: CHANGED };
    return (step.kind === 'update' ? revert : restoration)(reversing, id, found, image, values);
  });
  const planned = reversals.map((reversal) => withinScope(actor, model, reversal)).reverse();
  const rejections = await writeEach(
    writer,
    planned.flatMap(({ change }) => change ?? []),
  );
  const done = planned.map((each) =>
    each.change && rejections.has(each.change)
      ? { id: each.id, found: each.found, problems: rejections.get(each.change) }
      : each,
  );
  await reversing.versions.keep(
    tx,
    done.flatMap(({ id, change, from }) =>
      change?.after && from !== undefined ? [{ id, version: change.after.version, from }] : [],
    ),
  );
  return done;
}
