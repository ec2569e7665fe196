import type { Statement } from '../db/session.ts';
import { isDataFault } from '../db/sql-states.ts';
import { atOnce, insertAtOnce, isPlain } from './at-once.ts';
import type { Change } from './change.ts';
import { type SaveAll, writeOtherSides } from './other-sides.ts';
import type { Preparation } from './preparation.ts';
import { findRejections, isRejection, problemsOf, type Rejections } from './rejections.ts';
import { orderFreeRuns } from './runs.ts';
import { statementsFor } from './statements.ts';
import { attempt } from './tx.ts';
import { loadDeletedLists, undoCommands } from './undo-steps.ts';

/** The second half of the write pipeline, which stores what `prepare` let through. */
export interface Writer extends Preparation {
  /** The whole pipeline, for the records that a write changes in turn. */
  saveAll: SaveAll;
  /** See `speltAhead`. */
  spelt?: { run: Change[]; statements?: Statement[]; atOnce?: Statement };
  /** Where one run had duplicates the next is likely to, and looking first costs less than a refused write. */
  latest: { hadDuplicates: boolean };
  /** See `writeUpon`. */
  foundations?: Set<Change>;
}

function looksFirst(writer: Writer, run: Change[]): boolean {
  return writer.latest.hadDuplicates && run.length > 1 && isPlain(writer, run, 'create');
}

function spell({ tx, model }: Writer, run: Change[]): Statement[] {
  const undo = undoCommands(tx, model, run).map(
    ({ text, values = [] }) =>
      () =>
        tx.client.query(text, [...values]),
  );
  return [...undo, ...statementsFor(tx, model, run)];
}

/** Does Node's share of writing these changes now, where nothing that happens before they are written can alter it. */
export function speltAhead(writer: Writer, changes: Change[]): Writer {
  const mayAlter =
    writer.behaviours.some(({ beforeWrite }) => beforeWrite) || changes.some(({ kind }) => kind === 'delete');
  if (mayAlter || changes.length === 0 || looksFirst(writer, changes)) return writer;
  const whole = atOnce(writer, changes);
  return { ...writer, spelt: { run: changes, atOnce: whole, statements: whole ? undefined : spell(writer, changes) } };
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

class FoundationRefused extends Error {}

/** It throws before anything that builds on a refused change is written. */
function stopAtFoundation({ foundations }: Writer, refused: Iterable<Change>): void {
  for (const change of refused) if (foundations?.has(change)) throw new FoundationRefused();
}

/** Writes changes that do not build on each other. One that is refused fails alone. */
export async function writeEach(writer: Writer, changes: Change[]): Promise<Rejections> {
  const rejections: Rejections = new Map();
  for (const run of orderFreeRuns(writer.model, changes)) await isolate(writer, run, rejections);
  return rejections;
}

/** Like `writeEach`, where later changes build on the `foundations`. If one of those is refused, it writes nothing. */
export async function writeUpon(writer: Writer, changes: Change[], foundations: Set<Change>) {
  try {
    return await attempt(writer.tx, () => writeEach({ ...writer, foundations }, changes));
  } catch (error) {
    if (error instanceof FoundationRefused) return undefined;
    throw error;
  }
}

/** Writes all the changes with the one statement that `speltAhead` made. False if it made none, or that was refused. */
export async function writeAsSpelt({ spelt }: Writer, changes: Change[]): Promise<boolean> {
  return spelt?.run === changes && spelt.atOnce !== undefined && !(await rejectionOf(spelt.atOnce()));
}

function tryRun(writer: Writer, run: Change[]): Promise<unknown> {
  const { spelt } = writer;
  if (spelt?.run === run && spelt.atOnce) return rejectionOf(spelt.atOnce());
  return looksFirst(writer, run)
    ? rejectionOf(insertAtOnce(writer, run)())
    : tryTo(writer, () => writeRun(writer, run));
}

/** Writes the run without the changes that the database will refuse. False if it found none, or missed some. */
async function writeAround(writer: Writer, run: Change[], rejections: Rejections): Promise<boolean> {
  const found = await findRejections(writer.tx, writer.model, run);
  writer.latest.hadDuplicates = found.size > 0;
  const rest = run.filter((change) => !found.has(change));
  stopAtFoundation(writer, found.keys());
  // What was found assumes that the rest goes in: a row that fails for another cause may leave its unique value free.
  if (found.size === 0 || (rest.length > 0 && (await tryRun(writer, rest)))) return false;
  for (const [change, problems] of found) rejections.set(change, problems);
  return true;
}

async function isolate(writer: Writer, run: Change[], rejections: Rejections): Promise<void> {
  const hasLooked = looksFirst(writer, run);
  if (hasLooked && (await writeAround(writer, run, rejections))) return;
  const error = await tryRun(writer, run);
  if (!error) return;
  // A behaviour's own refusal says more than the constraint that would have come after it.
  if (!hasLooked && isDataFault(error) && (await writeAround(writer, run, rejections))) return;
  if (run.length === 1) {
    stopAtFoundation(writer, run);
    return void rejections.set(run[0] as Change, problemsOf(error, writer.model, run[0] as Change));
  }
  const half = Math.ceil(run.length / 2);
  await isolate(writer, run.slice(0, half), rejections);
  await isolate(writer, run.slice(half), rejections);
}
