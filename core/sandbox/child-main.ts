// The program of a sandbox process. Scripts run on the isolates' own threads, so this one stays free to hear the server go.
import ivm from 'isolated-vm';
import { describe } from './isolate/exceptions.ts';
import type { Notice, Order, Reply } from './protocol.ts';
import { createRealm, type Realm } from './realm.ts';

const KEPT_REALMS = 8;
const MOST_STEPS = 128;
const MEGABYTE = 1024 ** 2;
const megabytes = Number(process.argv[2]);

/** By tenant, the most recently used last. */
const realms = new Map<number, Realm>();
const jobs = new Map<number, Realm>();

function report(id: number, message: Reply | Notice): void {
  process.send?.({ id, ...message }, undefined, undefined, (error) => error && end());
}

/** An orderly exit would wait for a script that never ends. */
function end(): void {
  process.kill(process.pid, 'SIGKILL');
}

function reportOutOfMemory(): void {
  report(0, { type: 'broken', reason: `It needed more than ${megabytes} MB of memory.` });
}

async function realmOf(tenant: number): Promise<Realm> {
  const realm = realms.get(tenant) ?? (await createRealm(megabytes, reportOutOfMemory));
  realms.delete(tenant);
  realms.set(tenant, realm);
  for (const [other, { isolate }] of [...realms].slice(0, -KEPT_REALMS)) {
    realms.delete(other);
    isolate.dispose();
  }
  return realm;
}

/** An isolate's own limit overlooks some memory, such as that of resizable buffers and Intl objects. */
function watchMemory(): NodeJS.Timeout {
  const most = process.memoryUsage.rss() + (3 * megabytes + 128) * MEGABYTE;
  return setInterval(() => process.memoryUsage.rss() > most && reportOutOfMemory(), 50);
}

function enterWith(realm: Realm, order: Exclude<Order, { type: 'drop' }>): Promise<void> {
  const { id } = order;
  if (order.type === 'answer') return realm.enter('answer', id, order.answers);
  const onLogLine = new ivm.Callback((text: string) => report(id, { type: 'log', text }), { ignored: true });
  report(id, { type: 'started' });
  return realm.enter('start', id, order.job, onLogLine);
}

/** Waking the isolate's thread costs more than an entry, so entries are queued together. A step too many does nothing. */
async function advance(realm: Realm, order: Exclude<Order, { type: 'drop' }>): Promise<Reply> {
  let entries = [enterWith(realm, order)];
  for (let steps = 1; ; steps = Math.min(4 * steps, MOST_STEPS)) {
    for (let step = 0; step < steps; step++) entries.push(realm.enter('step', order.id));
    const polled = realm.enter('poll', order.id);
    await Promise.all([...entries, polled]);
    const reply = await polled;
    if (reply) return reply;
    entries = [];
  }
}

async function drop(id: number): Promise<void> {
  // Each entry throws one rejection that nobody heard, and none may be left over for the next job.
  const realm = jobs.get(id);
  while (jobs.has(id) && !realm?.isolate.isDisposed) {
    await realm?.enter('drop', id).then(
      () => jobs.delete(id),
      () => {},
    );
  }
}

async function obey(order: Order): Promise<void> {
  const { id } = order;
  if (order.type === 'drop') return drop(id);
  if (order.type === 'start') jobs.set(id, await realmOf(order.tenant));
  const realm = jobs.get(id) as Realm;
  const watch = watchMemory();
  try {
    const reply = await advance(realm, order);
    if (reply.type === 'done') jobs.delete(id);
    report(id, reply);
  } catch (error) {
    await drop(id);
    if (realm.isolate.isDisposed) return reportOutOfMemory();
    const { message, line } = describe(error);
    report(id, { type: 'lost', reason: `A promise that it did not await was rejected: ${message}`, line });
  } finally {
    clearInterval(watch);
  }
}

let queue = Promise.resolve();
process.on('message', (order: Order) => {
  queue = queue
    .then(() => obey(order))
    .catch((error) => {
      console.error(error);
      end();
    });
});
process.on('disconnect', end);
// These reach the whole process group, and the server may still need its scripts while it winds down.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});
