import { type Session, transaction } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import { postToJob } from '../jobs/open-jobs.ts';
import type { Actor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { endImport, stopped } from './finish.ts';
import { type ImportRecord, loadVisibleImport, runsWhole, updateImport } from './import-record.ts';

export const CONTROLS = ['pause', 'resume', 'cancel'] as const;
export type Control = (typeof CONTROLS)[number];

type Effect = (session: Session, record: ImportRecord, by: string) => Promise<ImportRecord> | ImportRecord;

const EFFECTS: Record<Control, Effect> = {
  pause: (session, record, by) =>
    record.status === 'PAUSED' ? record : updateImport(session, record.id, { status: 'PAUSED' }, `Paused by ${by}.`),
  resume: (session, record, by) =>
    record.status === 'PAUSED'
      ? updateImport(session, record.id, { status: record.startedAt ? 'RUNNING' : 'NOT_START' }, `Resumed by ${by}.`)
      : record,
  cancel: async (session, record, by) =>
    endImport(
      session,
      await stopped(session, await updateImport(session, record.id, {}, `Cancelled by ${by}.`)),
      'CANCELLED',
    ),
};

/** Seeing other people's imports is not steering them. */
export function demandOwnership(actor: Actor, record: ImportRecord): void {
  if (actor.admin || record.user === actor.userId) return;
  throw new Refusal(
    'forbidden',
    'forbidden',
    `Only ${record.createdBy} or an administrator can do this to import ${record.id}.`,
  );
}

/** Waits for the batch in hand, so once a pause or a cancel has returned, no further row is written. */
export function controlImport(store: Store, actor: Actor, id: number, control: Control): Promise<ImportRecord> {
  return transaction(store.pool, actor.tenant, async (session) => {
    const record = await loadVisibleImport(session, actor, id, { lock: true });
    demandOwnership(actor, record);
    if (record.status === 'CANCELLED' && control === 'cancel') return record;
    if (record.finishedAt)
      throw new Refusal('conflict', 'import_ended', `Import ${id} has already ended as ${record.status}.`);
    if (control === 'pause' && runsWhole(record)) {
      throw new Refusal(
        'conflict',
        'cannot_pause',
        'A dry run or an atomic import is one transaction, so it cannot pause. Cancel it instead.',
      );
    }
    await postToJob(session, 'import', id, control);
    return EFFECTS[control](session, record, actor.username);
  });
}
