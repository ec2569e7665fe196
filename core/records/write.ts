import type { Statement } from '../db/session.ts';
import { isDataFault } from '../db/sql-states.ts';
import type { Change } from './change.ts';
import { insertAtOnce } from './insert-at-once.ts';
import { type SaveAll, writeOtherSides } from './other-sides.ts';
import type { Preparation } from './preparation.ts';
import { findRejections, isRejection, problemsOf, type Rejections } from './rejections.ts';
import { orderFreeRuns } from './runs.ts';
import { statementsFor } from './statements.ts';
import { attempt } from './tx.ts';
import { loadDeletedLists, undoStatements } from './undo-steps.ts';

/** The second half of the write pipeline, which stores what `prepare` let through. */
export interface Writer extends Preparation {
  /** The whole pipeline, for the records that a write changes in turn. */
  saveAll: SaveAll;
  /** See `speltAhead`. */
  spelt?: { run: Change[]; statements?: Statement[]; atOnce?: Statement };
}

function spell({ tx, model }: Writer, run: Change[]): Statement[] {
  return [...undoStatements(tx, model, run), ...statementsFor(tx, model, run)];
}

/** Does Node's share of writing these changes now, where nothing that happens before they are written can alter it. */
export function speltAhead(writer: Writer, changes: Change[]): Writer {
  const mayAlter =
    writer.behaviours.some(({ beforeWrite }) => beforeWrite) || changes.some(({ kind }) => kind === 'delete');
  if (mayAlter || changes.length === 0) return writer;
  const atOnce = insertAtOnce(writer, changes);
  return { ...writer, spelt: { run: changes, atOnce, statements: atOnce ? undefined : spell(writer, changes) } };
}

async function writeRun(writer: Writer, run: Change[]): Promise<void> {
  const { tx, model, behaviours, saveAll, spelt } = writer;
  for (const behaviour of behaviours) await behaviour.beforeWrite?.(tx, run);
  await loadDeletedLists(tx, model, run);
  for (const statement of (spelt?.run === run && spelt.statements) || spell(writer, run)) await statement();
  await writeOtherSides(tx, model, run, saveAll);
  for (const behaviour of behaviours) await behaviour.afterWrite?.(tx, run);
}

/** Returns the error if the data was at fault, after undoing what `work` did. */
function tryTo({ tx }: Writer, work: () => Promise<void>): Promise<unknown> {
  return rejectionOf(attempt(tx, work));
}

async function rejectionOf(writing: Promise<unknown>): Promise<unknown> {
  try {
    await writing;
    return undefined;
  } catch (error) {
    if (isRejection(error)) return error;
    throw error;
  }
}

/** Writes changes that may build on each other: all of them, or none if one is refused. */
export async function writeTogether(writer: Writer, changes: Change[]): Promise<boolean> {
  const error = await tryTo(writer, async () => {
    for (const run of orderFreeRuns(writer.model, changes)) await writeRun(writer, run);
  });
  return !error;
}

/** Writes changes to distinct records. One that is refused fails alone. */
export async function writeEach(writer: Writer, changes: Change[]): Promise<Rejections> {
  const rejections: Rejections = new Map();
  for (const run of orderFreeRuns(writer.model, changes)) await isolate(writer, run, rejections);
  return rejections;
}

async function isolate(writer: Writer, run: Change[], rejections: Rejections): Promise<void> {
  const atOnce = writer.spelt?.run === run && writer.spelt.atOnce;
  const error = await (atOnce ? rejectionOf(atOnce()) : tryTo(writer, () => writeRun(writer, run)));
  if (!error) return;
  // A behaviour's own refusal says more than the constraint that would have come after it.
  const found: Rejections = isDataFault(error) ? await findRejections(writer.tx, writer.model, run) : new Map();
  const rest = run.filter((change) => !found.has(change));
  // What was found assumes that the rest goes in: a row that fails for another cause may leave its unique value free.
  if (found.size > 0 && (rest.length === 0 || !(await tryTo(writer, () => writeRun(writer, rest))))) {
    for (const [change, problems] of found) rejections.set(change, problems);
  } else if (run.length === 1) {
    rejections.set(run[0] as Change, problemsOf(error, writer.model));
  } else {
    const half = Math.ceil(run.length / 2);
    await isolate(writer, run.slice(0, half), rejections);
    await isolate(writer, run.slice(half), rejections);
  }
}
