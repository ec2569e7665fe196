import { loadActor } from '../../core/access/actors.ts';
import { findUser } from '../../core/access/login.ts';
import { transaction, withSession } from '../../core/db/session.ts';
import { storeFile } from '../../core/files/stored-files.ts';
import { applySegment, orderWaitingRows } from '../../core/imports/apply/segment.ts';
import { finishImport } from '../../core/imports/finish.ts';
import { loadImport } from '../../core/imports/import-record.ts';
import { inspectImport } from '../../core/imports/inspect.ts';
import { createImport } from '../../core/imports/submit.ts';
import { core } from '../support/shared-server.ts';

export function adminOf({ tenant }) {
  return withSession(core.pool, tenant, async (session) => loadActor(session, (await findUser(session, 'admin')).id));
}

/** Stores an import without starting its workflow. */
export async function submitUnstarted(admin, model, text, options = {}) {
  const actor = await adminOf(admin);
  const file = await storeFile(core, admin.tenant, [Buffer.from(text)]);
  const values = { model, file: file.id, md5: file.md5, options: JSON.stringify(options) };
  return transaction(core.pool, admin.tenant, (session) => createImport(session, actor, values, null));
}

/** Takes an import through the workflow's steps in this process, where the batch size and other limits can be chosen. */
export async function runSteps({ tenant }, id, batchRows = core.limits.batchRows, limits = {}) {
  const store = { ...core, limits: { ...core.limits, batchRows, ...limits } };
  const steps = { inspect: inspectImport, apply: applySegment, order: orderWaitingRows };
  for (let step = 'inspect'; step !== 'finish'; ) step = await steps[step](store, tenant, id);
  await finishImport(store, tenant, id);
}

export async function importInBatches(admin, model, text, batchRows, options) {
  const { id } = await submitUnstarted(admin, model, text, options);
  await runSteps(admin, id, batchRows);
  return admin.get(`/api/imports/${id}`);
}

/** Like a client's `mustLoad`, without the workflow, which costs more than a small file does. */
export async function setScene(admin, model, text) {
  const { id } = await submitUnstarted(admin, model, text);
  await runSteps(admin, id);
  const { status, error } = await withSession(core.pool, admin.tenant, (session) => loadImport(session, id));
  if (status !== 'SUCCESS')
    throw new Error(`${model} did not load: ${error ?? JSON.stringify(await admin.rows({ id }))}`);
}
