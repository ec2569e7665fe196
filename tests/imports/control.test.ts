import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { manyRows, STOCK } from '../support/models.ts';
import { newTenant } from '../support/tenant.ts';
import { closeGate } from './gate.ts';
import { refusal } from './stock.ts';

const ROWS = 600;

/** An import that has applied one batch and is held before the next. It has no key, and its first row fails. */
async function underWay() {
  const admin = await newTenant(STOCK);
  const gate = await closeGate(admin);
  const job = await admin.submit(
    'Item',
    manyRows('qty', ROWS, (n) => (n === 1 ? 'x' : n)),
  );
  await gate.passOneBatch();
  await gate.reached();
  return { admin, gate, job, path: `/api/imports/${job.id}` };
}

test('a paused import writes nothing until it is resumed, and then every row once', async () => {
  const { admin, gate, job, path } = await underWay();
  const paused = await admin.post(`${path}/pause`);
  expect(paused).toMatchObject({ status: 'PAUSED', finishedAt: null, progress: (paused.counts.created + 1) / ROWS });
  await gate.passOneBatch();
  expect(await admin.post(`${path}/pause`)).toEqual(paused);
  expect(await admin.count('Item')).toBe(paused.counts.created);
  expect(await refusal(admin, 'POST', `${path}/retry`)).toBe('409 import_not_ended');

  await gate.open();
  expect((await admin.post(`${path}/resume`)).status).toBe('RUNNING');
  const ended = await admin.ended(job);
  expect(outcomes(ended)).toEqual({ created: ROWS - 1, failed: 1 });
  expect(ended.log.join('\n')).toMatch(/Paused by admin.*Resumed by admin/s);
  expect(await admin.count('Item')).toBe(ROWS - 1);
  for (const control of ['pause', 'resume', 'cancel'])
    expect(await refusal(admin, 'POST', `${path}/${control}`)).toBe('409 import_ended');
});

test.for(['running', 'paused'])(
  'cancelling a %s import keeps what it applied, and its failed rows can be retried',
  async (state) => {
    const { admin, gate, job, path } = await underWay();
    if (state === 'paused') await admin.post(`${path}/pause`);
    const cancelled = await admin.post(`${path}/cancel`);
    expect(cancelled).toMatchObject({
      status: 'CANCELLED',
      finishedAt: expect.any(String),
      counts: { total: ROWS },
      open: 1,
    });
    expect(cancelled.progress).toBeLessThan(1);
    await gate.passOneBatch();
    await gate.open();
    expect(await admin.post(`${path}/cancel`)).toEqual(cancelled);
    expect(outcomes(await admin.retry(job, [{ row: 1, values: { qty: '1' } }]))).toEqual({ created: 1 });
    expect(await admin.count('Item')).toBe(cancelled.counts.created + 1);
  },
);

test('wait answers with the import as it stands when time is up, or as soon as it ends', async () => {
  const { admin, gate, path } = await underWay();
  const waiting = admin.get(`${path}?wait=3600`);
  expect(await admin.get(`${path}?wait=0.05`)).toMatchObject({ status: 'RUNNING', finishedAt: null });
  await gate.open();
  expect((await waiting).status).toBe('PARTIAL_SUCCESS');
});

test('events tell where the import stands, then each change, and end with it', async () => {
  const { admin, gate, job, path } = await underWay();
  const response = await fetch(`${admin.url}${path}/events`, { headers: { Authorization: `Bearer ${admin.token}` } });
  expect(response.headers.get('Content-Type')).toBe('text/event-stream');
  const steps = [() => admin.post(`${path}/pause`), () => admin.post(`${path}/resume`), gate.open];
  const events = [];
  let pending = '';
  for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
    const blocks = (pending + text).split('\n\n');
    pending = blocks.pop();
    for (const block of blocks.filter((each) => each.startsWith('data: '))) {
      events.push(JSON.parse(block.slice('data: '.length)));
      await steps.shift()?.();
    }
  }
  expect(events.slice(0, 3).map(({ status }) => status)).toEqual(['RUNNING', 'PAUSED', 'RUNNING']);
  const progress = events.map((event) => event.progress);
  expect(progress).toEqual(progress.toSorted((a, b) => a - b));
  const ended = await admin.ended(job);
  expect(events.at(-1)).toEqual(ended);
  expect(await admin.get(`${path}/events`)).toBe(`data: ${JSON.stringify(ended)}\n\n`);
});
