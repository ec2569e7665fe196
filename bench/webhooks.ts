import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { addOutgoing, change, drained } from '../tests/integrations/integrations.ts';
import { deliverThroughFaults } from '../tests/integrations/ordeal.ts';

const CONCURRENCY = 16;
const MOST_EVENTS = 100_000;
const counted = (count) => Math.round(count).toLocaleString('en-US');

async function postBare(url, body, count) {
  const agent = new Agent({ keepAlive: true });
  let left = count;
  const lane = async () => {
    while (left-- > 0) {
      const sent = request(url, { method: 'POST', agent, headers: { 'Content-Type': 'application/json' } }).end(body);
      await once((await once(sent, 'response'))[0].resume(), 'end');
    }
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, lane));
  agent.destroy();
}

/** The events collect while the integration is disabled, so that the import and the delivery are timed apart. */
async function timeDelivery(rig, receiver, url, count, code) {
  const [model, file] = [await rig.newModel(), await rig.file(count)];
  const hook = await addOutgoing(rig.admin, model, {
    url,
    code,
    active: false,
    disabledReason: 'Collecting',
    extInfo: { concurrency: CONCURRENCY },
  });
  const importing = await rig.timed(() => rig.load(model, file, { created: count }));
  receiver.send(count);
  await once(receiver, 'message');
  const delivering = await rig.timed(async () => {
    await Promise.all([once(receiver, 'message'), change(rig.admin, hook, { active: true })]);
    await drained(rig.admin, hook);
  });
  return { importing, delivering };
}

export async function webhooks(rig, rows, say) {
  const count = Math.min(rows, MOST_EVENTS);
  const receiver = fork(join(import.meta.dirname, 'receiver.ts'));
  const url = `http://127.0.0.1:${(await once(receiver, 'message'))[0]}/`;
  try {
    const [model, file] = [await rig.newModel(), await rig.file(count)];
    const alone = await rig.timed(() => rig.load(model, file, { created: count }));
    const plain = await timeDelivery(rig, receiver, url, count);
    const scripted = await timeDelivery(
      rig,
      receiver,
      url,
      count,
      'return { body: { event: eventType, order: object } }',
    );
    const [{ requestBody }] = (await rig.sql.query('select "requestBody" from "DynamicIntegrationExecRecord" limit 1'))
      .rows;
    const bare = await rig.timed(() => postBare(url, requestBody, count));
    const rate = (seconds) => `${counted(count / seconds)} a second`;
    say(`${counted(count)} rows with a listener`, `${plain.importing.toFixed(1)} s (${alone.toFixed(1)} s without)`);
    say('a bare HTTP client', rate(bare));
    for (const [what, { delivering }] of [
      ['deliveries', plain],
      ['deliveries with core logic', scripted],
    ])
      say(what, `${rate(delivering)}, ${(bare / delivering).toFixed(2)} of that`);
  } finally {
    receiver.disconnect();
  }
}

export async function outage(_rig, rows, say) {
  const count = Math.min(rows, MOST_EVENTS);
  const { repeats, history } = await deliverThroughFaults(count);
  say(
    `${counted(count)} events, an outage and a kill`,
    `all in order, ${repeats} twice, ${history} events in the history`,
  );
}
