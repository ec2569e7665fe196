import { setTimeout } from 'node:timers/promises';
import { addAction, run } from '../actions/actions.ts';
import { addOutgoing, deliveries, drained } from '../integrations/integrations.ts';
import { upload } from '../seeds/zips.ts';
import { manyRows } from '../support/models.ts';
import { addWizard, back, submit, walk } from '../wizards/wizards.ts';
import { CELL, readable } from './histories.ts';

export const MODELS = {
  Region: { name: 'STRING' },
  Item: {
    name: 'STRING',
    qty: 'INTEGER',
    region: { type: 'DOMAIN_OBJECT', to: 'Region' },
    parent: { type: 'DOMAIN_OBJECT', to: 'Item' },
  },
};

const items = (prefix, count) => manyRows('name(*)', count, (n) => `${CELL}-${prefix}${n}`);
const withBadRow = (prefix) => `name(*),qty\n${CELL}-${prefix}1,\n${CELL}-${prefix}2,${CELL}\n`;

async function until(isMet) {
  const deadline = AbortSignal.timeout(30_000);
  while (!(await isMet())) await setTimeout(50, undefined, { signal: deadline });
}

/** Sends a control to an import while it waits for the lock that each of its batches takes first. */
async function interrupted({ admin, pool, tenant }, control) {
  const { Item } = await admin.by('DomainClass', 'shortName');
  const gate = await pool.connect();
  try {
    await gate.query('select pg_advisory_lock(hashtextextended($1, 0))', [`millrace/model/${tenant.id}/${Item.id}`]);
    const job = await admin.submit('Item', items(control, 600));
    const blocked = 'select from pg_stat_activity where $1 = any(pg_blocking_pids(pid))';
    await until(async () => (await pool.query(blocked, [gate.processID])).rowCount > 0);
    await admin.post(`/api/imports/${job.id}/${control}`);
    return job;
  } finally {
    gate.release(true);
  }
}

/** Each runs a job to its end, which must have this status. */
export const SCENARIOS = [
  { name: 'plain', status: 'PARTIAL_SUCCESS', run: ({ admin }) => admin.load('Item', withBadRow('plain')) },
  {
    name: 'waiting',
    status: 'SUCCESS',
    run: ({ admin }) => admin.load('Item', `name(*),parent.name\n${CELL}-child,${CELL}-parent\n${CELL}-parent,\n`),
  },
  { name: 'refused', status: 'FAILED', run: ({ admin }) => admin.load('Item', `${CELL}(*)\n${CELL}\n`) },
  {
    name: 'paused',
    status: 'SUCCESS',
    async run(context) {
      const job = await interrupted(context, 'pause');
      // Resumed any sooner, the workflow would never come to wait for the signal.
      await until(async () => {
        const history = await context.historyOf('import', job);
        const isIdle = history.events.at(-1).workflowTaskCompletedEventAttributes;
        return isIdle && readable(history).includes(JSON.stringify('"pause"'));
      });
      return context.admin.ended(await context.admin.post(`/api/imports/${job.id}/resume`));
    },
  },
  {
    name: 'cancelled',
    status: 'CANCELLED',
    run: async (context) => context.admin.ended(await interrupted(context, 'cancel')),
  },
  { name: 'atomic', status: 'SUCCESS', run: ({ admin }) => admin.load('Item', items('atomic', 2), { atomic: true }) },
  {
    name: 'undo',
    status: 'SUCCESS',
    run: async ({ admin }) => admin.undo(await admin.mustLoad('Item', items('undo', 2))),
  },
  {
    name: 'seeds',
    kind: 'seeds',
    status: 'SUCCESS',
    run: ({ admin, tenant }) =>
      upload(admin, {
        [`development/${tenant.name}/Item.csv`]: `name(*),region.name\n${CELL}-seed,${CELL}\n`,
        [`development/${tenant.name}/Region.csv`]: `name(*)\n${CELL}\n`,
      }),
  },
  {
    name: 'action',
    kind: 'action',
    status: 'SUCCESS',
    async run({ admin }) {
      const settings = { model: 'Item', enableAsync: true, parameters: { note: 'STRING' } };
      return run(admin, await addAction(admin, 'return parameters.note', settings), { parameters: { note: CELL } });
    },
  },
  {
    name: 'wizard',
    kind: 'wizard',
    status: 'COMPLETED',
    async run({ admin, historyOf }) {
      const ask = {
        fields: { note: 'STRING' },
        code: 'return { message: formValues.df_note, complete: !formValues.df_note }',
      };
      const run = await back(admin, await walk(admin, await addWizard(admin, { Ask: ask, Done: {} }), { note: CELL }));
      await until(async () => readable(await historyOf('wizard', run)).includes('"signalName":"resume"'));
      return submit(admin, run, { note: null });
    },
  },
  {
    name: 'outgoing',
    kind: 'outgoing',
    status: 'FAILED',
    async run({ admin }) {
      const settings = { code: 'throw new Error(object.name)', extInfo: { retrySeconds: [1, 0.1] } };
      const hook = await addOutgoing(admin, 'Region', settings);
      await admin.create('Region', { name: CELL });
      await until(async () => (await deliveries(admin, hook))[0].attempts > 0);
      await admin.create('Region', { name: CELL });
      await drained(admin, hook);
      return { ...(await deliveries(admin, hook))[0], id: hook.id };
    },
  },
];
