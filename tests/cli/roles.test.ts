// One deployment of separate processes, whose life these tests follow in order.
// It has servers of its own, because the shared server's worker would do the work.

import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startPostgres } from '../../cli/embedded/postgres.ts';
import { startTemporal } from '../../cli/embedded/temporal.ts';
import { addAction, ended, notes, run, SHOP, start } from '../actions/actions.ts';
import { query, serverProcess } from '../embedded/fixtures.ts';
import { addOutgoing, drained } from '../integrations/integrations.ts';
import { startReceiver } from '../integrations/receiver.ts';
import { failingParts, historyAt, logOf, metricsOf } from '../observe/reading.ts';
import { Client, modelFiles, outcomes } from '../support/client.ts';
import { withEmptyCluster } from '../support/data-folder.ts';
import { manyRows } from '../support/models.ts';
import { ADMIN_PASSWORD, scratchFolder, startRole } from '../support/process.ts';

const METRICS_TOKEN = 'for-the-scraper';
const ROWS = 1000;

const models = Object.entries(modelFiles({ ...SHOP, Item: { code: 'STRING' } }));
const folder = scratchFolder({
  'seeds/development/Organization.csv': 'name,tenant\nShop,shop',
  ...Object.fromEntries(models.map(([name, text]) => [`seeds/development/shop/${name}`, text])),
});
const backends = withEmptyCluster(join(folder, 'backends'));
const [postgres, temporal] = await Promise.all([startPostgres(backends), startTemporal(backends)]);
const started = [];
let api: Awaited<ReturnType<typeof startRole>>;
let worker: typeof api;
let admin: Client;

async function startNode(role, env = {}, options = {}) {
  const shared = { DATABASE_URL: postgres.url, TEMPORAL_ADDRESS: temporal.address, MILLRACE_EGRESS_ALLOW: '127.0.0.1' };
  started.push(await startRole(role, join(folder, 'none'), { env: { ...shared, ...env }, ...options }));
  return started.at(-1);
}

const startWorker = () => startNode('worker', { MILLRACE_WORKER_PORT: '0', MILLRACE_BATCH_ROWS: '50' });
const linesOf = (node, fields) =>
  logOf(node).filter((line) => Object.entries(fields).every(([name, value]) => line[name] === value));

beforeAll(async () => {
  api = await startNode('api', {
    MILLRACE_TEMPORAL_UI_URL: 'https://ui.example/temporal/',
    MILLRACE_METRICS_TOKEN: METRICS_TOKEN,
  });
});

afterAll(async () => {
  await Promise.all(started.map((node) => node.stop('SIGKILL')));
  await Promise.all([postgres.stop(), temporal.stop()]);
  rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
});

test('an API node is ready without a worker, and says that none polls', async () => {
  expect(await new Client(api.url).get('/healthz')).toEqual({ status: 'ok', workerPolls: false });
});

test('a token closes the metrics', async () => {
  const statusWith = async (token) => (await new Client(api.url, token).request('GET', '/metrics')).status;
  expect(await Promise.all([undefined, 'another', METRICS_TOKEN].map(statusWith))).toEqual([401, 401, 200]);
});

test('an import that api accepts waits for a separate worker, which needs nothing from its disk', async () => {
  const seeding = await startNode('worker', {}, { cwd: folder, args: ['--seeds', 'seeds'] });
  expect([seeding.url, (await seeding.stop()).code]).toEqual([undefined, 0]);
  admin = await Client.logIn(api.url, { username: 'admin', password: ADMIN_PASSWORD });
  const job = await admin.call('POST', '/api/imports?model=Item', 'code(*)\nA\nB', { 'X-Request-Id': 'first-upload' });
  expect((await admin.get(`/api/imports/${job.id}`)).status).toBe('NOT_START');
  expect(job.history).toBe(`https://ui.example/temporal/namespaces/default/workflows/import%2Fshop%2F${job.id}`);
  const waiting = await metricsOf(api, METRICS_TOKEN);
  expect(waiting).toMatchObject({ 'millrace_jobs_open{kind="import"}': 1, 'millrace_outbox_items{outbox="jobs"}': 1 });
  expect(waiting['millrace_outbox_age_seconds{outbox="jobs"}']).toBeGreaterThan(0);

  worker = await startWorker();
  expect(outcomes(await admin.ended(job))).toEqual({ created: 2 });
  expect(await new Client(worker.url).get('/healthz')).toEqual({ status: 'ok', workerPolls: true });
  expect((await new Client(worker.url, admin.token).request('GET', '/api/me')).status).toBe(404);
});

test("the log leads from a request to its job, and on to the worker's lines", async () => {
  const lines = linesOf(api, { requestId: 'first-upload' });
  expect(lines).toMatchObject([
    { msg: 'job accepted', job: expect.stringMatching(/^import\/shop\/\d+$/) },
    { msg: 'request ended', method: 'POST', route: '/api/imports', status: 202, tenant: 'shop', userId: 1 },
  ]);
  await expect
    .poll(() => linesOf(worker, { job: lines[0].job }).at(-1))
    .toMatchObject({ msg: 'job ended', status: 'SUCCESS', rows: { created: 2 } });
  expect(linesOf(worker, { job: lines[0].job })[0]).toMatchObject({ msg: 'activity started', attempt: 1 });
});

test('no key, token or value of a request reaches the log or the metrics', async () => {
  const paths = ['/webhook/hush', '/api/hush', '/api/imports?model=hush', '/hush', '/api/records/%hush'];
  for (const path of paths) await admin.request('POST', path, 'hush', { 'X-Request-Id': 'secrets' });
  await expect
    .poll(() => linesOf(api, { requestId: 'secrets' }).map(({ route }) => route))
    .toEqual(['/webhook/:key', 'unmatched', '/api/imports', 'unmatched', 'unmatched']);
  const told = api.output.stderr + Object.keys(await metricsOf(api, METRICS_TOKEN));
  for (const secret of ['hush', admin.token, ADMIN_PASSWORD, METRICS_TOKEN]) expect(told).not.toContain(secret);
  expect(linesOf(api, { route: '/metrics' })).toEqual([]);
});

test('a worker counts the rows that were committed, the jobs that ended and the scripts that it killed', async () => {
  await admin.load('Order', 'qty\n1\n2\n3', { dryRun: true });
  await admin.load('Order', 'qty\n1\nmany', { atomic: true });
  await admin.load('Order', 'qty\n1', { atomic: true });
  const endless = { enableAsync: true, extInfo: '{"timeoutSeconds":1}' };
  await run(admin, await addAction(admin, 'for (;;);', endless));
  await expect
    .poll(() => metricsOf(worker))
    .toMatchObject({
      'millrace_import_rows_total{outcome="created"}': 3,
      'millrace_import_rows_total{outcome="failed"}': 1,
      'millrace_jobs_ended_total{kind="import",status="SUCCESS"}': 3,
      'millrace_jobs_ended_total{kind="import",status="FAILED"}': 1,
      'millrace_jobs_ended_total{kind="action",status="FAILED"}': 1,
      'millrace_job_duration_seconds_count{kind="import"}': 4,
      'millrace_sandbox_kills_total{cause="timeout"}': 1,
      'millrace_sandbox_kills_total{cause="crash"}': 0,
      'millrace_jobs_open{kind="import"}': 0,
      'millrace_outbox_age_seconds{outbox="jobs"}': 0,
      'millrace_outbox_items{outbox="mail"}': 0,
      process_resident_memory_bytes: expect.any(Number),
    });
});

test('at SIGTERM a worker finishes what is short and hands over the rest, and each applies once', async () => {
  const answer = Promise.withResolvers();
  const [receiver, silent] = await Promise.all(
    [() => answer.promise, () => new Promise(() => {})].map((each) => startReceiver(each)),
  );
  onTestFinished(() => [receiver.stop(), silent.stop()]);
  const hook = await addOutgoing(admin, 'Customer', { url: receiver.url });
  await admin.create('Customer', { name: 'first' });
  const runs = {};
  for (const [text, { url }] of Object.entries({ short: receiver, long: silent })) {
    const code = `await application.records.create('Note', { text: '${text}' }); await application.http.fetch('${url}')`;
    runs[text] = (await start(admin, await addAction(admin, code, { enableAsync: true }))).body;
  }
  await expect.poll(() => [receiver.requests.length, silent.requests.length]).toEqual([2, 1]);
  await admin.create('Customer', { name: 'second' });
  expect(await metricsOf(worker)).toMatchObject({ 'millrace_outbox_items{outbox="deliveries"}': 2 });
  // The lock keeps the import in its first batch. It has no key, so only the cursor keeps a row from going in twice.
  const gate = await new pg.Client(postgres.url).connect();
  await gate.query('begin; lock table tenant_shop."Order" in share mode');
  const job = await admin.submit(
    'Order',
    manyRows('number', ROWS, (n) => `handed ${n}`),
  );
  await expect
    .poll(async () => (await gate.query('select from pg_locks where not granted')).rowCount)
    .toBeGreaterThan(0);

  const stopped = worker.stop();
  await expect.poll(() => failingParts(worker)).toEqual(['stopping']);
  await gate.end();
  answer.resolve(200);
  silent.answer = () => 200;
  const [{ code }, successor] = await Promise.all([stopped, startWorker()]);
  expect([code, linesOf(worker, { level: 40 }), linesOf(worker, { level: 50 })]).toEqual([0, [], []]);
  worker = successor;

  expect([outcomes(await admin.ended(job)), await admin.count('Order')]).toEqual([{ created: ROWS }, ROWS + 1]);
  for (const [text, each] of Object.entries(runs))
    expect([(await ended(admin, each)).status, await notes(admin, text)]).toEqual(['SUCCESS', 1]);
  expect(await drained(admin, hook)).toMatchObject({ delivered: 2 });
  expect([receiver.requests.length, silent.requests.length]).toEqual([3, 2]);
  expect(await metricsOf(worker)).toMatchObject({ 'millrace_delivery_attempts_total{status="DELIVERED"}': 1 });
  // They were given back, and did not wait for a heartbeat to be missed.
  for (const { history } of [job, runs.long]) {
    const events = await historyAt(temporal.address, history);
    const failures = events.flatMap((event) => event.activityTaskStartedEventAttributes?.lastFailure ?? []);
    expect(failures.map(({ message }) => message)).toEqual(['The activity was interrupted']);
  }
});

test('a worker names its queues when they break, and is ready again once they are back', async () => {
  await query(
    postgres.url,
    'alter schema bullmq rename to away; create schema bullmq; create table bullmq.migration ()',
  );
  const others = `from pg_stat_activity where backend_type = 'client backend' and pid <> pg_backend_pid()`;
  await query(postgres.url, `select pg_terminate_backend(pid) ${others}`);
  await expect.poll(() => failingParts(worker)).toEqual(['queues']);
  await query(postgres.url, 'drop schema bullmq cascade; alter schema away rename to bullmq');
  await expect.poll(() => failingParts(worker)).toEqual([]);
});

test('while both servers hang, readiness names them within seconds and a scrape still works', async () => {
  const postmaster = Number.parseInt(readFileSync(join(backends, 'postgres/postmaster.pid'), 'utf8'), 10);
  const frozen = [postmaster, serverProcess(backends, 'temporal').pid];
  try {
    for (const pid of frozen) process.kill(pid, 'SIGSTOP');
    frozen.push(
      ...String(execFileSync('pgrep', ['-P', String(postmaster)]))
        .trim()
        .split('\n')
        .map(Number),
    );
    for (const pid of frozen) process.kill(pid, 'SIGSTOP');
    const asked = performance.now();
    const [parts, metrics] = await Promise.all([failingParts(api), metricsOf(api, METRICS_TOKEN)]);
    expect(performance.now() - asked).toBeLessThan(8000);
    expect(parts).toEqual(['postgresql', 'temporal']);
    expect(metrics).toMatchObject({
      millrace_database_up: 0,
      'millrace_http_requests_total{method="POST",route="/api/login",status="200"}': 1,
    });
    expect(Object.keys(metrics).join()).not.toContain('outbox');
  } finally {
    for (const pid of frozen.reverse()) process.kill(pid, 'SIGCONT');
  }
  await expect.poll(() => failingParts(api)).toEqual([]);
});

test('at SIGTERM an API node turns unready, ends its streams and finishes the upload in flight', async () => {
  const headers = { Authorization: `Bearer ${admin.token}` };
  const stream = await fetch(`${api.url}/api/messages/events`, { headers });
  const upload = request(`${api.url}/api/imports?model=Item`, {
    method: 'POST',
    headers: { ...headers, Expect: '100-continue' },
  });
  await once(upload, 'continue');
  upload.write('code(*)\nC\n');

  const stopped = api.stop();
  await stream.text();
  expect(await failingParts(api)).toEqual(['stopping']);
  expect((await admin.get('/api/me')).username).toBe('admin');
  const [response] = await once(upload.end('D\n'), 'response');
  const { id } = await json(response);
  expect([response.statusCode, response.headers.connection, (await stopped).code]).toEqual([202, 'close', 0]);
  await expect
    .poll(() => linesOf(worker, { job: `import/shop/${id}`, msg: 'job ended' }))
    .toMatchObject([{ rows: { created: 2 } }]);
});
