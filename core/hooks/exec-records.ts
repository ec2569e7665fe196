import { copyRows } from '../db/copy.ts';
import { tableIn, withSession } from '../db/session.ts';
import { log } from '../log.ts';
import type { Actor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import type { HookNote, Journal } from '../records/journal.ts';
import { HOOK_EXEC_RECORD } from './hook-models.ts';

const LONGEST_LOG = 64 * 1024;

function logOf(notes: HookNote[]): string {
  let text = '';
  for (const [index, { record, message, log }] of notes.entries()) {
    if (text.length >= LONGEST_LOG) return `${text}… and ${notes.length - index} more runs\n`;
    for (const line of [...(log?.trimEnd().split('\n') ?? []), message]) if (line) text += `[${record}] ${line}\n`;
  }
  return text;
}

/** One record for each hook and status in a transaction, so that a batch of chatty rows costs one write. */
export async function keepJournal({ pool }: Store, { tenant, username }: Actor, journal: Journal): Promise<void> {
  const groups = Map.groupBy(journal.notes, ({ hook, hookType, model, status }) =>
    JSON.stringify([hook, hookType, model, status]),
  );
  const records = Array.from(groups.values(), (notes) => {
    const { hook, hookType, model, status, record, message } = notes[0] as HookNote;
    const stamps = { createdBy: username, lastUpdatedBy: username, import: journal.import };
    return { hook, hookType, model, status, record, message, runs: notes.length, execLog: logOf(notes), ...stamps };
  });
  try {
    await withSession(pool, tenant, (session) =>
      copyRows(session, tableIn(session, HOOK_EXEC_RECORD.name), Object.keys(records[0] ?? {}), records),
    );
  } catch (error) {
    log.warn({ tenant: tenant.name, error: String(error) }, 'the logs of some hooks could not be stored');
  }
}
