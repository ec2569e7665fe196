import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { until } from '../support/until.ts';
import { keyedFile, keylessFile, tableOf } from './runs.ts';

const ACTIVITY_STARTED = 2;

async function killRole(cluster, role, indexes) {
  await Promise.all(indexes.map((index) => cluster[role][index].stop('SIGKILL')));
  await Promise.all(indexes.map((index) => cluster.launch(role, index)));
}

function killServer(server) {
  return async ({ cluster, letGo }) => {
    const pidNow = () => JSON.parse(readFileSync(join(cluster.folder, `${server}.process`), 'utf8')).pid;
    const pid = pidNow();
    await letGo();
    process.kill(pid, 'SIGKILL');
    await until(`${server} is started again`, () => pidNow() !== pid);
    for (const { url } of cluster.api)
      await until('the API is healthy', async () => (await fetch(`${url}/healthz`)).ok);
  };
}

async function whileFrozen({ child }, work) {
  process.kill(-child.pid, 'SIGSTOP');
  try {
    await work();
  } finally {
    process.kill(-child.pid, 'SIGCONT');
  }
}

/** Temporal knows a worker as `pid@host`, and the launcher leads that process's group. */
function launcherOf(identity) {
  return Number(execFileSync('ps', ['-o', 'pgid=', '-p', identity.split('@')[0]], { encoding: 'utf8' }));
}

function takenOver(cluster, { tenant, job }, frozen) {
  const { child } = cluster.worker.find((worker) => worker !== frozen);
  return until('the other worker has the activity', async () => {
    const { pendingActivities } = await cluster.workflows.workflowService.describeWorkflowExecution({
      namespace: 'default',
      execution: { workflowId: `import/${tenant.name}/${job.id}` },
    });
    return pendingActivities.some(
      ({ state, lastWorkerIdentity }) => state === ACTIVITY_STARTED && launcherOf(lastWorkerIdentity) === child.pid,
    );
  });
}

/** The change queues behind the batch at the gate, and so falls between that batch and the next. */
async function changeModel({ cluster, letGo }, change) {
  const queued = `select from pg_stat_activity where application_name like 'api%' and wait_event = 'advisory'`;
  const changed = change();
  await Promise.race([changed, until('the change waits', async () => (await cluster.sql(queued)).length > 0)]);
  await letGo();
  await changed;
}

function renameField(admin, { id }, name) {
  return admin.call('PATCH', `/api/records/DomainClassField/${id}`, { name, label: name });
}

const WRITES = ['created', 'updated', 'deleted'];
const writesOf = (...jobs) => WRITES.map((outcome) => jobs.reduce((sum, { counts }) => sum + counts[outcome], 0));

/** Two jobs at once share the writes of one between them. */
async function checkRivals(run, undisturbed) {
  const rival = await run.tenant.admin().get(`/api/imports/${run.rival.id}`);
  assert.deepEqual([run.job.status, rival.status], ['PARTIAL_SUCCESS', 'PARTIAL_SUCCESS']);
  assert.deepEqual(writesOf(run.job, rival), writesOf(undisturbed.account));
  const causesOf = (rows) =>
    rows
      .filter(({ outcome }) => outcome === 'failed')
      .map(({ values, problems }) => `${values['code(*)']}: ${problems[0].message}`)
      .sort();
  for (const job of [run.job, rival])
    assert.deepEqual(causesOf(await run.tenant.admin().rows(job)), causesOf(undisturbed.account.problems));
}

/**
 * `strike` finds every run waiting at its gate, and calls `letGo` to have them moving. `weight` is how many of 100
 * faults are of the kind. A fault with `check` changes its run's account, so it gets a run of the kind `on` to itself.
 */
export const FAULTS = {
  'kill both workers': {
    weight: 6,
    async strike({ cluster, letGo }) {
      await letGo();
      await killRole(cluster, 'worker', [0, 1]);
    },
  },
  'kill an API': {
    weight: 15,
    async strike({ cluster, run, api, letGo }) {
      const watching = assert.rejects(run.tenant.admin(api).ended(run.job));
      await letGo();
      await Promise.all([killRole(cluster, 'api', [api]), watching]);
    },
  },
  'kill Temporal': { weight: 8, strike: killServer('temporal') },
  'kill PostgreSQL': { weight: 10, strike: killServer('postgres') },
  'freeze a worker until another has its job': {
    weight: 2,
    async strike({ cluster, run, busy, letGo }) {
      await letGo();
      await whileFrozen(busy, () => takenOver(cluster, run, busy));
    },
  },
  'freeze a worker until another has written': {
    weight: 1,
    takesAMinute: true,
    strike: ({ run, busy, letGo }) =>
      whileFrozen(busy, async () => {
        await letGo();
        assert.notEqual((await run.gate.reached()).name, busy.name);
      }),
  },
  'cut an upload': {
    weight: 20,
    async strike({ run: { tenant }, api, letGo }) {
      const { url, token } = tenant.admin(api);
      const file = keylessFile();
      const headers = { Authorization: `Bearer ${token}`, 'Content-Length': file.length };
      const upload = request(`${url}/api/imports?model=Item`, { method: 'POST', headers }).on('error', () => {});
      const partFiles = async () => (await tenant.sql('select from $tenant._files where md5 is null')).length;
      const imports = await tenant.admin().count('ImportRecord');
      upload.write(file.slice(0, file.length / 2));
      await until('the upload is being stored', partFiles);
      await letGo();
      upload.destroy();
      await until('the half file is gone', async () => (await partFiles()) === 0);
      assert.equal(await tenant.admin().count('ImportRecord'), imports);
    },
  },
  'add a field': {
    weight: 20,
    async strike(scene) {
      const admin = scene.run.tenant.admin(scene.api);
      const { Item: domainClass } = await admin.by('DomainClass', 'shortName');
      const field = { domainClass, name: `added${scene.step}`, dataType: 'STRING' };
      await changeModel(scene, () => admin.create('DomainClassField', field));
    },
  },
  'outdate the header': {
    weight: 6,
    on: 'keyed',
    async strike(scene) {
      const admin = scene.run.tenant.admin(scene.api);
      scene.run.renamed = (await admin.by('DomainClassField', 'name')).memo;
      await changeModel(scene, () => renameField(admin, scene.run.renamed, 'remark'));
    },
    async check({ tenant, job, before, renamed }, undisturbed) {
      const admin = tenant.admin();
      await renameField(admin, renamed, 'memo');
      const table = await tableOf(tenant);
      const kept = table.filter(({ code }) => code.startsWith('S'));
      const updated = kept.filter(({ memo }) => memo === 'changed');
      assert.deepEqual(writesOf(job), [table.length - kept.length, updated.length, before.length - kept.length]);
      assert.equal(job.counts.total, undisturbed.account.counts.total);
      const problems = await admin.rows(job);
      assert.equal(problems.length, job.open);
      assert.equal(problems.at(-1).problems[0].code, 'import_outdated');
      assert.deepEqual(writesOf(job, await admin.retry(job)), writesOf(undisturbed.account));
    },
  },
  'import the same keys at once': {
    weight: 6,
    on: 'keyed',
    async strike({ run, api, letGo }) {
      // From the other end, so that the two meet.
      run.rival = await run.tenant.admin(api).submit('Item', keyedFile({ reversed: true }));
      await rivalRuns(run);
      await letGo();
    },
    check: checkRivals,
  },
  'retry twice at once': {
    weight: 6,
    on: 'retry',
    async strike({ run, api, letGo }) {
      run.rival = await run.start(api);
      await rivalRuns(run);
      await letGo();
    },
    async check(run, undisturbed) {
      const admin = run.tenant.admin();
      const [rival, first] = await Promise.all(
        [run.rival, run.earlier].map(({ id }) => admin.get(`/api/imports/${id}`)),
      );
      assert.deepEqual([run.job.error, rival.error], [null, null]);
      assert.deepEqual(writesOf(run.job, rival), writesOf(undisturbed.account));
      assert.equal(first.open, undisturbed.account.open);
    },
  },
};

function rivalRuns({ tenant, rival }) {
  return until('the second job runs', async () => (await tenant.admin().get(`/api/imports/${rival.id}`)).startedAt);
}
