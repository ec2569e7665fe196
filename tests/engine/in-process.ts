import { loadActor } from '../../core/access/actors.ts';
import { findUser } from '../../core/access/login.ts';
import { transaction, withSession } from '../../core/db/session.ts';
import { storeFile } from '../../core/files/stored-files.ts';
import { applySegment, orderWaitingRows } from '../../core/imports/apply/segment.ts';
import { finishImport } from '../../core/imports/finish.ts';
import { inspectImport } from '../../core/imports/inspect.ts';
import { createImport } from '../../core/imports/submit.ts';
import { core } from '../support/tenant.ts';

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

/** Takes an import through the workflow's steps in this process, where the batch size can be chosen. */
export async function runSteps({ tenant }, id, batchRows) {
  const store = { ...core, limits: { ...core.limits, batchRows } };
  const steps = { inspect: inspectImport, apply: applySegment, order: orderWaitingRows };
  for (let step = 'inspect'; step !== 'finish'; ) step = await steps[step](store, tenant, id);
  await finishImport(store, tenant, id);
}

export async function importInBatches(admin, model, text, batchRows, options) {
  const { id } = await submitUnstarted(admin, model, text, options);
  await runSteps(admin, id, batchRows);
  return admin.get(`/api/imports/${id}`);
}
