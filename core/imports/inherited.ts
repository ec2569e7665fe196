import type { Tx } from '../records/context.ts';
import type { Conventions } from './conventions.ts';
import { canSee, familyOf, type ImportRecord, optionsOf } from './import-record.ts';
import type { ImportOptions } from './options.ts';
import type { Shape } from './shape.ts';
import type { RowContent } from './source-row.ts';

/** What a file takes over from an earlier import. The request's own options win. */
export interface Inherited {
  options: ImportOptions;
  conventions?: Conventions;
  /** The family whose open rows this file has mended. */
  mends?: number;
  warnings: string[];
}

const ORIGIN = /\[import (\d{1,15})\]\s*$/;

/**
 * A `failed.csv` names its import at the end of each `_error`. Uploaded again, it is read with that
 * import's options, so its rows keep the meaning they had in the whole file.
 */
export async function inheritedBy(
  tx: Tx,
  shape: Shape,
  _given: ImportOptions,
  firstRow?: RowContent,
): Promise<Inherited> {
  const header = shape.parts?.[firstRow?.part ?? 0]?.header ?? shape.header;
  const id = ORIGIN.exec(firstRow?.cells[header.indexOf('_error')] ?? '')?.[1];
  const query = tx.db.selectFrom('ImportRecord').selectAll().where('id', '=', Number(id));
  const origin = id ? ((await query.executeTakeFirst()) as ImportRecord | undefined) : undefined;
  if (!origin || !(shape.parts || origin.model === shape.model) || !canSee(tx.actor, origin))
    return { options: {}, warnings: [] };
  // Millrace wrote this file, so how the first one was saved says nothing of it.
  const { encoding, delimiter, escape: _, headerRow, sheet, dryRun, ...options } = optionsOf(origin);
  const mends = origin.user === tx.actor.userId || tx.actor.admin ? familyOf(origin) : undefined;
  return { options, conventions: origin.reading?.conventions, mends, warnings: [] };
}
