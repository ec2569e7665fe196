// Records the named scenarios, or all, on a real server. It skips one that has a history from this very build.
// After `npm run setup`: npx node tests/replay/record.ts [SCENARIO…]
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Connection, WorkflowClient } from '@temporalio/client';
import { historyToJSON } from '@temporalio/common/lib/proto-utils';
import { ensureTenant } from '../../core/access/tenants.ts';
import { createCore } from '../../core/core.ts';
import { limitsFrom } from '../../core/limits.ts';
import { workflowId } from '../../workflows/names.ts';
import { Client } from '../support/client.ts';
import { ROOT, scratchFolder, startRole } from '../support/process.ts';
import { BUNDLE, HISTORIES } from './histories.ts';
import { MODELS, SCENARIOS } from './scenarios.ts';

/** What tells of the recording machine, and bulk that replay does not read. */
const DROPPED = new Set([
  'identity',
  'stackTrace',
  'binaryChecksum',
  'workerVersion',
  'requestId',
  'taskId',
  'historySizeBytes',
  'retryPolicy',
]);

const build = hash('sha256', readFileSync(BUNDLE)).slice(0, 8);
const fileOf = ({ name }) => join(HISTORIES, `${name}-${build}.json`);
const isWanted = ({ name }) => process.argv.length === 2 || process.argv.includes(name);

function scrub(key, value) {
  // A sticky queue is named after its host. Replay hangs on a history that names no queue.
  if (key === 'taskQueue') return { name: 'millrace' };
  return DROPPED.has(key) ? undefined : value;
}

function save(file, history) {
  const scrubbed = JSON.stringify(history, scrub);
  const format = [join(ROOT, 'node_modules/@biomejs/biome/bin/biome'), 'format', '--stdin-file-path=history.json'];
  writeFileSync(file, execFileSync(process.execPath, format, { cwd: ROOT, input: scrubbed }), { flag: 'wx' });
}

async function record(url, core, workflows) {
  const name = 'replay';
  const { tenant, generatedPassword: password } = await ensureTenant(core, {
    name,
    organization: { name, customiseEnable: true },
  });
  const admin = await Client.logIn(url, { tenant: name, username: 'admin', password });
  await admin.define(MODELS);
  const handleOf = (kind, { id }) => workflows.getHandle(workflowId(kind, { tenant: name, id }));
  const historyOf = async (kind, job) => JSON.parse(historyToJSON(await handleOf(kind, job).fetchHistory()));

  for (const scenario of SCENARIOS.filter((each) => isWanted(each) && !existsSync(fileOf(each)))) {
    const { kind = 'import', status, run } = scenario;
    const job = await run({ admin, tenant, pool: core.pool, historyOf });
    assert.equal(job.status, status, `The scenario ${scenario.name} ended otherwise: ${JSON.stringify(job)}`);
    await handleOf(kind, job).result();
    save(fileOf(scenario), await historyOf(kind, job));
    console.log(`Recorded ${fileOf(scenario)}`);
  }
}

const server = await startRole('serve', scratchFolder());
const core = createCore(server.databaseUrl, limitsFrom({}));
const connection = Connection.lazy({ address: server.temporalAddress });
try {
  await record(server.url, core, new WorkflowClient({ connection }));
} finally {
  await Promise.allSettled([core.close(), connection.close()]);
  await server.stop();
  rmSync(server.dataDir, { recursive: true, force: true });
}
