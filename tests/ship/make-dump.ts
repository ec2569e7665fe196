// Uses the demo as a customer would, and dumps it with jobs unfinished. `npm run dump` runs this.
import assert from 'node:assert';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { run } from '../actions/actions.ts';
import { query } from '../embedded/fixtures.ts';
import { addOutgoing, change, deliveries, drained } from '../integrations/integrations.ts';
import { startReceiver } from '../integrations/receiver.ts';
import { Client } from '../support/client.ts';
import { manyRows } from '../support/models.ts';
import { ADMIN_PASSWORD, ROOT, scratchFolder, startRole } from '../support/process.ts';
import { until } from '../support/until.ts';
import { walk } from '../wizards/wizards.ts';
import { holdKeys } from './held-keys.ts';
import { postgresTool } from './postgres-tools.ts';
import { DUMPS, viewOf } from './used-demo.ts';

/** Of the sample's three bad rows, the fifth stays open. */
async function importFiles(admin) {
  const failed = await admin.load('Order', readFileSync(join(ROOT, 'seeds/samples/Order_april.csv')));
  const retried = await admin.retry(failed, [
    { row: 2, values: { 'customer.code': 'C-106' } },
    { row: 4, values: { orderDate: '2025-04-30' } },
  ]);
  const prices =
    'sku(*),name,category,price\nESP-1000,Dearer espresso,Whole beans,99\nNEW-1,New blend,Whole beans,12\n';
  return { retried: retried.id, undoable: (await admin.mustLoad('Product', prices)).id };
}

async function pauseInMidFile(admin, databaseUrl) {
  const keys = await holdKeys(databaseUrl, [`insert into "Customer" (code, name) values ('P-1', '')`]);
  const { id } = await admin.submit(
    'Customer',
    manyRows('code(*),name', 30, (row) => `P-${row},Paused ${row}`),
  );
  await until('the import waits', async () => (await keys.waiting()) === 1);
  const pausing = admin.post(`/api/imports/${id}/pause`);
  await until('the pause waits', async () => (await keys.waiting()) === 2);
  await keys.release();
  assert.equal((await pausing).counts.created, 10);
  return id;
}

/** One event is delivered and one is pending. The integration is left inactive, so that opening a dump sends nothing. */
async function sendWebhooks(admin) {
  const receiver = await startReceiver();
  const extInfo = JSON.stringify({ retrySeconds: [3600] });
  const integration = await addOutgoing(admin, 'Order', { name: 'Warehouse', url: receiver.url, extInfo });
  await admin.call('PATCH', '/api/records/Order/1', { note: 'Delivered' });
  await drained(admin, integration);
  receiver.answer = () => 503;
  await admin.call('PATCH', '/api/records/Order/1', { note: 'Pending' });
  await until('it has failed', async () => (await deliveries(admin, integration))[1].attempts === 1);
  await change(admin, integration, { active: false, url: 'https://warehouse.example/orders' });
  receiver.stop();
  return integration.id;
}

async function workWith({ url, databaseUrl }) {
  const admin = await Client.logIn(url, { username: 'admin', password: ADMIN_PASSWORD });
  const imports = await importFiles(admin);
  const signedCopy = await admin.post('/api/files?name=signed.txt', 'Signed in Zürich');
  await admin.call('PATCH', '/api/records/Contract/1', { signedCopy: signedCopy.id });
  const objectIds = [(await admin.by('Order', 'number'))['SO-1005'].id];
  await run(admin, { name: 'Ship' }, { objectIds, parameters: { freight: 9.5 } });
  const report = await run(admin, { name: 'Sales report' }, { parameters: { since: '2025-03-01' } });
  await admin.post('/api/records/Order/1/comments', { text: 'Leave it at the back door.' });
  await admin.post('/api/filters', { model: 'Order', name: 'mine', conditions: { number: 'SO-1001' } });
  const integration = await sendWebhooks(admin);
  const paused = await pauseInMidFile(admin, databaseUrl);
  const wizardRun = await walk(admin, { name: 'New customer' }, { company: 'Patient Beans', onContract: true });
  // No setting lets a run wait for as long as a dump is kept.
  const [{ schema }] = await query(databaseUrl, 'select schema from millrace.tenants');
  await query(databaseUrl, `update ${schema}._wizard_runs set "expiresAt" = now() + interval '50 years'`);
  const { token } = await admin.post('/api/tokens', { name: 'A program' });
  const ids = { ...imports, paused, report: report.id, wizardRun: wizardRun.id, integration };
  return { password: ADMIN_PASSWORD, token, ids, view: await viewOf(admin) };
}

const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const target = join(DUMPS, version);
assert(!existsSync(`${target}.sql.gz`), `There is a dump of ${version}, and it must stay. Raise the version first.`);

const dataDir = scratchFolder();
const env = { MILLRACE_BATCH_ROWS: '10', MILLRACE_EGRESS_ALLOW: '127.0.0.1' };
const server = await startRole('serve', dataDir, { cwd: ROOT, env });
try {
  const facts = await workWith(server);
  // Plain statements, without psql's own commands, so that the test needs no client program.
  const dump = await postgresTool('pg_dump', '--no-owner', '--rows-per-insert=1000', server.databaseUrl);
  const sql = dump.replace(/^\\(un)?restrict .*\n/gm, '');
  for (const local of [ROOT, `${tmpdir()}/`, `${homedir()}/`, hostname()])
    assert(!sql.includes(local), `The dump names ${local}.`);
  writeFileSync(`${target}.sql.gz`, gzipSync(sql, { level: 9 }));
  writeFileSync(`${target}.json.gz`, gzipSync(JSON.stringify(facts, null, 2), { level: 9 }));
  console.log(`Wrote ${target}.sql.gz and ${version}.json.gz beside it.`);
} finally {
  await server.stop();
  rmSync(dataDir, { recursive: true, force: true });
}
