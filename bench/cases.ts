import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { watchMemory } from './memory.ts';
import { csvLine, order, READING_HOOK, spoilt, WRITING_HOOK } from './orders.ts';
import { copyResolved, createTwin, resolvedLine, upsertByHand } from './sql.ts';
import { outage, webhooks } from './webhooks.ts';

const seconds = (time) => `${time.toFixed(time < 1 ? 2 : 1)} s`;
const against = (time, other, name) => `${seconds(time)}, ${(time / other).toFixed(2)}× ${name} (${seconds(other)})`;
const counted = (count) => Math.round(count).toLocaleString('en-US');
const percentile = (times, share) => times.toSorted((a, b) => a - b)[Math.ceil(times.length * share) - 1];

/** Both sides must have done the same work for their times to be compared. */
async function digest({ sql }, table) {
  const sums = 'count(*), sum(total) as total, sum(customer * quantity) as mix, sum(hashtext(note)) as notes';
  return (await sql.query(`select ${sums} from "${table}"`)).rows;
}

async function newRows(rig, rows, say, { keepsTwin }) {
  const [model, file] = [await rig.newModel(), await rig.file(rows)];
  await createTwin(rig.sql, model);
  const byHand = await rig.timed(() => upsertByHand(rig.sql, file));
  const expected = await digest(rig, 'twin');
  await rig.sql.query(keepsTwin ? 'vacuum analyze twin' : 'drop table twin');
  const peak = watchMemory(rig.server.child.pid);
  const time = await rig.timed(() => rig.load(model, file, { created: rows }));
  const memory = peak();
  assert.deepEqual(await digest(rig, model), expected);
  say(`${counted(rows)} new rows`, against(time, byHand, 'SQL'));
  say('  all Node processes, at most', memory);
  return { model, file, ratio: time / byHand };
}

const drop = ({ sql }, model) => sql.query(`drop table if exists twin; truncate "${model}"`);

const hookCase = (hook, most, verb) => async (rig, rows, say) => {
  const count = Math.min(rows, most);
  const [model, file] = [await rig.newModel({ hook }), await rig.file(count)];
  const time = await rig.timed(() => rig.load(model, file, { created: count }));
  say(`a hook that ${verb} a record for each row`, `${counted(count / time)} rows a second`);
};

/** Each case is given the rig, the number of rows of a large file, and a way to report a result. */
export const CASES = {
  webhooks,
  outage,

  async floor(rig, rows, say) {
    const model = await rig.newModel();
    await createTwin(rig.sql, model);
    const resolved = await rig.file(rows, (n) => resolvedLine(order(n)), '');
    say(`COPY of ${counted(rows)} resolved rows`, seconds(await rig.timed(() => copyResolved(rig.sql, resolved))));
    await drop(rig, model);
  },

  async upsert(rig, rows, say) {
    const { model, file } = await newRows(rig, rows, say, { keepsTwin: true });
    const revised = await rig.file(rows, (n) => csvLine(order(n, 1)));
    for (const [outcome, path] of [
      ['unchanged', file],
      ['updated', revised],
    ]) {
      const byHand = await rig.timed(() => upsertByHand(rig.sql, path), [model]);
      const time = await rig.timed(() => rig.load(model, path, { [outcome]: rows }), ['twin']);
      assert.deepEqual(await digest(rig, model), await digest(rig, 'twin'));
      say(`the same rows, all ${outcome}`, against(time, byHand, 'SQL'));
    }
    await drop(rig, model);
  },

  async bad(rig, rows, say) {
    const times = [];
    // The first run warms the server up, and does not count.
    for (const failed of [0, 0, rows / 10]) {
      const model = await rig.newModel({ uniqueEmail: true });
      const file = await rig.file(rows, (n) => csvLine(failed ? spoilt(order(n), n) : order(n)));
      times.push(await rig.timed(() => rig.load(model, file, { created: rows - failed, ...(failed && { failed }) })));
      await drop(rig, model);
    }
    say('10% bad rows', against(times[2], times[1], 'the clean file'));
  },

  reading: hookCase(READING_HOOK, 30_000, 'reads'),
  writing: hookCase(WRITING_HOOK, 1000, 'creates'),

  async small(rig, _rows, say) {
    const model = await rig.newModel();
    const times = [];
    for (let run = 0; run < 21; run++) {
      const file = await rig.file(100, (n) => csvLine(order(run * 100 + n)));
      times.push(await rig.timed(() => rig.load(model, file, { created: 100 })));
    }
    say('100 rows', `median ${seconds(percentile(times, 0.5))}, slowest ${seconds(Math.max(...times))} of 21`);
  },

  async busy(rig, rows, say) {
    const [model, file] = [await rig.newModel(), await rig.file(rows)];
    const small = await rig.file(100, (n) => csvLine(order(rows + n)));
    await rig.sql.query('checkpoint');
    let isDone = false;
    const large = rig.load(model, file, { created: rows }).finally(() => {
      isDone = true;
    });
    const squeezedIn = (async () => {
      while (!isDone && (await rig.admin.get('/api/imports?limit=1')).items[0].progress % 1 < 0.3)
        await setTimeout(200);
      const start = performance.now();
      await rig.load(model, small, { created: 100 });
      return (performance.now() - start) / 1000;
    })();
    const times = [];
    while (!isDone) {
      const start = performance.now();
      await rig.admin.get(`/api/records/${model}?limit=50`);
      times.push(performance.now() - start);
      await setTimeout(100);
    }
    await large;
    const [median, p99] = [0.5, 0.99].map((share) => Math.round(percentile(times, share)));
    say('a page of the model being imported', `median ${median} ms, p99 ${p99} ms of ${times.length} reads`);
    say('100 rows into that model meanwhile', seconds(await squeezedIn));
    await drop(rig, model);
  },

  async huge(rig, rows, say) {
    const ratios = [];
    for (const count of [rows, rows * 10]) {
      const { model, ratio } = await newRows(rig, count, say, { keepsTwin: false });
      ratios.push(ratio);
      await drop(rig, model);
    }
    say('growth of time per row, against SQL', `${(ratios[1] / ratios[0]).toFixed(2)}×`);
  },
};
