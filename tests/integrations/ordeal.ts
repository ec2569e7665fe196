import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { Connection, WorkflowClient } from '@temporalio/client';
import { Webhook } from 'standardwebhooks';
import { Client } from '../support/client.ts';
import { withEmptyCluster } from '../support/data-folder.ts';
import { manyRows } from '../support/models.ts';
import { ADMIN_PASSWORD, scratchFolder, startRole } from '../support/process.ts';
import { until } from '../support/until.ts';
import { addOutgoing, drained, health } from './integrations.ts';
import { startReceiver } from './receiver.ts';

/** Each record is created and then changed by later rows of the file. */
const ROWS_PER_RECORD = 4;

async function historyLength(address, workflowId) {
  const connection = await Connection.connect({ address });
  try {
    return (await new WorkflowClient({ connection }).getHandle(workflowId).describe()).historyLength;
  } finally {
    await connection.close();
  }
}

/** Checks each request as it comes, and keeps only what the last checks need. */
function checker(secret) {
  const webhook = new Webhook(secret);
  const seen = { ids: new Set(), latest: new Map(), requests: 0, faults: [] };
  const check = ({ body, headers }) => {
    const { sku, step } = webhook.verify(body, headers).data;
    const before = seen.latest.get(sku) ?? -1;
    if (step !== before && step !== before + 1) seen.faults.push(`${sku}: step ${step} came after ${before}`);
    seen.latest.set(sku, step);
    seen.ids.add(headers['webhook-id']);
    seen.requests++;
  };
  return { seen, check };
}

/**
 * Imports `rows` rows into a model that an integration listens to. The receiver goes down a fifth of the way through,
 * and later the server is killed with its worker. It throws unless every event arrives, signed and in order.
 */
export async function deliverThroughFaults(rows) {
  const [dataDir, receiver] = [withEmptyCluster(scratchFolder()), await startReceiver()];
  const env = { MILLRACE_EGRESS_ALLOW: '127.0.0.1', MILLRACE_RETRY_SECONDS: '1,1,1,2,2,2,5,5,5' };
  let server = await startRole('serve', dataDir, { env });
  try {
    const admin = await Client.logIn(server.url, { username: 'admin', password: ADMIN_PASSWORD });
    await admin.define({ Item: { sku: { type: 'STRING', unique: true }, step: 'INTEGER' } });
    const hook = await addOutgoing(admin, 'Item', { url: receiver.url });
    const { seen, check } = checker(hook.signingSecret);
    const killed = Promise.withResolvers();
    receiver.answer = (request) => {
      receiver.requests.length = 0;
      check(request);
      if (seen.requests === rows / 5) receiver.stop();
      if (seen.requests === rows / 2) killed.resolve(server.stop('SIGKILL'));
    };
    const file = manyRows(
      'sku(*),step',
      rows,
      (n) => `${Math.floor((n - 1) / ROWS_PER_RECORD)},${(n - 1) % ROWS_PER_RECORD}`,
    );
    const job = await admin.submit('Item', file);

    await until('the outage is noticed', async () => (await health(admin, hook)).failingSince);
    await receiver.start();
    await killed.promise;
    server = await startRole('serve', dataDir, { env });
    admin.url = server.url;
    assert.equal((await admin.ended(job)).status, 'SUCCESS');
    await until('all have arrived', () => seen.ids.size >= rows);

    assert.deepEqual(await drained(admin, hook), { pending: 0, delivered: rows, skipped: 0, failed: 0 });
    assert.deepEqual([seen.ids.size, seen.faults], [rows, []]);
    const history = await historyLength(server.temporalAddress, `outgoing/default/${hook.id}`);
    return { repeats: seen.requests - rows, history };
  } finally {
    receiver.stop();
    await server.stop();
    rmSync(dataDir, { recursive: true, force: true });
  }
}
