import { runLogic } from '../../core/logic/run-logic.ts';
import { systemActor } from '../../core/records/actor.ts';
import { transact } from '../../core/records/tx.ts';
import { core } from '../support/tenant.ts';

export function logicOf(code) {
  return { id: 0, name: 'sample', code };
}

/** Runs a script in a transaction of its own, as `actor` or else as Millrace itself. */
export function runAll({ tenant }, code, { actor = systemActor(tenant), store = core, ...request } = {}) {
  return transact(store, actor, (tx) => runLogic(tx, logicOf(code), { runs: [{}], ...request }));
}

export async function run(admin, code, request) {
  return (await runAll(admin, code, request))[0];
}

/** What a script that must succeed returns. */
export async function returned(admin, code, request) {
  const { status, message, value } = await run(admin, code, request);
  if (status !== 'ok') throw new Error(message);
  return value;
}
