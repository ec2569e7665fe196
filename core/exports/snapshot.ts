import { tableIn, transaction } from '../db/session.ts';
import { queryText } from '../db/text-query.ts';
import { type Search, selectMatching } from '../filters/search.ts';
import { lockCatalog } from '../models/catalog.ts';
import type { Model } from '../models/model.ts';
import type { Actor } from '../records/actor.ts';
import type { Store, Tx } from '../records/context.ts';
import { type Row, rowReader, storedFields } from '../records/row.ts';
import { txOn } from '../records/tx.ts';

const FIRST_PAGE_ROWS = 20;
const MOST_PAGE_ROWS = 2000;
const PAGE_CHARACTERS = 2 * 1024 ** 2;

/** Runs `work` once, in a transaction whose queries all see the same moment. */
export function inSnapshot(store: Store, actor: Actor, work: (tx: Tx) => Promise<void>): Promise<void> {
  let started: Promise<void> | undefined;
  return transaction(store.pool, actor.tenant, async (session) => {
    await session.client.query('set transaction isolation level repeatable read');
    await lockCatalog(session, 'shared');
    // The snapshot is older than the lock, and would show a table that was altered meanwhile as empty. Locking
    // the catalog's version then fails as a lost race, and the transaction starts again.
    await session.client.query(`
      savepoint fresh; select from ${tableIn(session, '_catalog')} for share; rollback to savepoint fresh`);
    const tx = txOn(session, store, actor, await store.catalogs.current(session));
    // What `work` has written cannot be taken back, so a later attempt only repeats its outcome.
    started ??= work(tx);
    return started;
  });
}

/** The matching records, in pages that hold fewer rows where rows are large. */
export async function openPages(tx: Tx, model: Model, search: Search): Promise<AsyncIterable<Row[]>> {
  const { text, values } = selectMatching(tx, model, search);
  // Every row will be read, so the plan need not hurry the first.
  await tx.client.query('set local cursor_tuple_fraction = 1');
  await tx.client.query(`declare exported no scroll cursor for ${text}`, values);
  return pagesOf(tx, model);
}

async function* pagesOf(tx: Tx, model: Model): AsyncGenerator<Row[]> {
  const read = rowReader(storedFields(model));
  for (let size = FIRST_PAGE_ROWS; ; ) {
    const page = await queryText(tx, `fetch ${size} from exported`);
    if (page.length > 0) yield page.map(read);
    if (page.length < size) return;
    let characters = 0;
    for (const cells of page) for (const cell of cells) characters += cell?.length ?? 0;
    size = Math.min(Math.ceil((size * PAGE_CHARACTERS) / characters), size * 4, MOST_PAGE_ROWS);
  }
}
