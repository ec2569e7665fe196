import type { Session } from '../../db/session.ts';
import { type ImportRecord, optionsOf } from '../import-record.ts';
import type { ImportOptions } from '../options.ts';
import type { Shape } from '../shape.ts';

export interface Remembered {
  record: ImportRecord;
  options: Pick<ImportOptions, 'mapping' | 'keys'>;
}

/** The latest import that started with this model and header; with `user`, the latest of theirs. */
export async function rememberedFor(
  { db }: Session,
  { model, header }: Shape,
  user?: ImportRecord['user'],
): Promise<Remembered | undefined> {
  const record = (await db
    .selectFrom('ImportRecord')
    .selectAll()
    .where('model', '=', model)
    .where('header', '=', JSON.stringify(header))
    .where('reading', 'is not', null)
    // Neither is a new choice of mapping, and either may follow an import that has been outdone since.
    .where('retryOf', 'is', null)
    .where('undoOf', 'is', null)
    .$if(user !== undefined, (query) => query.where('user', '=', user ?? null))
    .orderBy('id', 'desc')
    .limit(1)
    .executeTakeFirst()) as ImportRecord | undefined;
  if (!record) return undefined;
  const { mapping, keys } = optionsOf(record);
  return { record, options: { mapping, keys } };
}
