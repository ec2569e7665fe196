import { tableIn } from '../../db/session.ts';
import { queryPages } from '../../db/text-query.ts';
import { findModel } from '../../models/catalog.ts';
import { matchRows } from '../../records/find.ts';
import { counted } from '../../values/wording.ts';
import { type ImportRecord, updateImport } from '../import-record.ts';
import type { Batch } from './apply-plan.ts';
import type { StoredNeed } from './waiting.ts';
import { orderWaiting, Pairs, type WaitingGraph } from './waiting-order.ts';

const PAGE = 10_000;

/** Forgets the needs that a record has come to meet since their rows began to wait. */
async function dropMetNeeds({ tx, books, record }: Batch): Promise<void> {
  const { db } = books;
  for (let after = 0; ; ) {
    const waiting = db
      .selectFrom('_import_queue')
      .where('import', '=', record.id)
      .where('round', '=', record.round + 1);
    const page = await waiting
      .select(['position', 'needs'])
      .where('position', '>', after)
      .orderBy('position')
      .limit(PAGE)
      .execute();
    if (page.length === 0) return;
    const met = new Set<StoredNeed>();
    const all = page.flatMap((entry) => entry.needs as StoredNeed[]);
    for (const needs of Map.groupBy(all, ([field, , model]) => `${model}.${field}`).values()) {
      const [fieldName, , modelName] = needs[0] as StoredNeed;
      const model = findModel(tx.catalog, modelName);
      const field = model?.fieldsByName.get(fieldName);
      if (!model || !field) continue;
      const tuples = needs.map(([, value]) => [value]);
      const found = await matchRows(tx, model, { by: [field], tuples, limit: 1, viewer: tx.actor });
      for (const [index, need] of needs.entries()) if (found[index]?.length) met.add(need);
    }
    const changed = page.filter(({ needs }) => (needs as StoredNeed[]).some((need) => met.has(need)));
    await books.client.query(
      `update ${tableIn(books, '_import_queue')} q set needs = v.needs from unnest($3::integer[], $4::json[]) v(position, needs)
       where q.import = $1 and q.round = $2 and q.position = v.position and q.position = any($3)`,
      [
        record.id,
        record.round + 1,
        changed.map(({ position }) => position),
        changed.map(({ needs }) => JSON.stringify((needs as StoredNeed[]).filter((need) => !met.has(need)))),
      ],
    );
    after = page.at(-1)?.position ?? 0;
  }
}

/** PostgreSQL turns values into numbers, so that Node holds a few bytes for each waiting row however wide it is. */
async function loadGraph(batch: Batch): Promise<{ graph: WaitingGraph; rowNumbers: Int32Array }> {
  const { books, record } = batch;
  const scope = [record.id, record.round + 1];
  const waiting = `
    select row_number() over (order by position) - 1 as n, * from ${tableIn(books, '_import_queue')}
    where import = $1 and round = $2`;
  const rows = record.waiting;
  const graph = { rows, values: 0, needs: new Pairs(), provides: new Pairs(), nextWithKey: new Int32Array(rows) };
  const rowNumbers = new Int32Array(rows);
  const successors = `select n, "row", case when key is not null then lead(n) over (partition by key order by n) end from (${waiting}) w`;
  for await (const page of queryPages(books, successors, scope)) {
    for (const [n, row, next] of page) {
      rowNumbers[Number(n)] = Number(row);
      graph.nextWithKey[Number(n)] = Number(next ?? -1);
    }
  }
  const links = `
    with w as (${waiting}), links as (
      select n, 'needs' as kind, e->>0 as field, e->>1 as value, e->>2 as model from w, json_array_elements(needs) e
      union select n, 'provides', e->>0, e->>1, e->>2 from w, json_array_elements(provides) e
    )
    select n, kind, dense_rank() over (order by model, field, value) - 1 from links order by n`;
  await dropMetNeeds(batch);
  for await (const page of queryPages(books, links, scope)) {
    for (const [n, kind, value] of page) {
      (kind === 'needs' ? graph.needs : graph.provides).add(Number(n), Number(value));
      graph.values = Math.max(graph.values, Number(value) + 1);
    }
  }
  return { graph, rowNumbers };
}

/** Puts the rows that are waiting into an order that lets each find what it needs, as the import's next round. */
export async function startNextRound(batch: Batch): Promise<ImportRecord> {
  const { books, record } = batch;
  const { graph, rowNumbers } = await loadGraph(batch);
  const { order, verdictOf } = orderWaiting(graph);
  const queue = tableIn(books, '_import_queue');
  for (let start = 0; start < order.length; start += PAGE) {
    const page = Array.from(order.subarray(start, start + PAGE));
    await books.client.query(
      `insert into ${queue} (import, round, position, "row", line, content, verdict)
       select $1, $2::integer + 2, $3 + o.n, q."row", q.line, q.content, o.verdict
       from unnest($4::integer[], $5::text[]) with ordinality o("row", verdict, n),
       lateral (select * from ${queue} where import = $1 and round = $2 + 1 and position = o."row" limit 1) q`,
      [record.id, record.round, start, page.map((index) => rowNumbers[index]), page.map(verdictOf)],
    );
  }
  await books.db
    .deleteFrom('_import_queue')
    .where('import', '=', record.id)
    .where('round', '>', 0)
    .where('round', '<=', record.round + 1)
    .execute();
  const note = `Going on with ${counted(record.waiting, 'row')} that waited for other rows.`;
  return updateImport(books, record.id, { round: record.round + 2, cursor: 0, waiting: 0 }, note);
}
