import { orRefusal, Refusal } from '../errors.ts';
import type { Tx } from '../records/context.ts';
import { quoted } from '../values/unreadable.ts';
import { someOf } from '../values/wording.ts';
import type { Conventions } from './conventions.ts';
import { DIALECTS } from './dialects/dialects.ts';
import { canSee, familyOf, type ImportRecord, optionsOf } from './import-record.ts';
import { type Remembered, rememberedFor } from './mapping/remembered.ts';
import type { ImportOptions } from './options.ts';
import { entriesByHeader } from './plan/plan.ts';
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

export async function inheritedBy(
  tx: Tx,
  shape: Shape,
  given: ImportOptions,
  firstRow?: RowContent,
): Promise<Inherited> {
  return (
    (await fromOrigin(tx, shape, firstRow)) ?? (await fromMemory(tx, shape, given)) ?? { options: {}, warnings: [] }
  );
}

/**
 * A `failed.csv` names its import at the end of each `_error`. Uploaded again, it is read with that
 * import's options, so its rows keep the meaning they had in the whole file.
 */
export async function fromOrigin(tx: Tx, shape: Shape, firstRow?: RowContent): Promise<Inherited | undefined> {
  const header = shape.parts?.[firstRow?.part ?? 0]?.header ?? shape.header;
  const id = ORIGIN.exec(firstRow?.cells[header.indexOf('_error')] ?? '')?.[1];
  const query = tx.db.selectFrom('ImportRecord').selectAll().where('id', '=', Number(id));
  const origin = id ? ((await query.executeTakeFirst()) as ImportRecord | undefined) : undefined;
  if (!origin || !(shape.parts || origin.model === shape.model) || !canSee(tx.actor, origin)) return undefined;
  // Millrace wrote this file, so how the first one was saved says nothing of it.
  const { encoding, delimiter, escape: _, headerRow, sheet, dryRun, ...options } = optionsOf(origin);
  const mends = origin.user === tx.actor.userId || tx.actor.admin ? familyOf(origin) : undefined;
  return { options, conventions: origin.reading?.conventions, mends, warnings: [] };
}

function unconverted({ record, options }: Remembered): string[] {
  const headers = [...entriesByHeader(options.mapping)].flatMap(([from, to]) => (to.converter ? [quoted(from)] : []));
  if (headers.length === 0) return [];
  return [
    `Import ${record.id} had the same header and used a converter for ${someOf(headers)}. This one has no mapping, so its cells are read as they stand. Give that mapping again to convert them.`,
  ];
}

/** A header that means something as it stands keeps that meaning, whatever an earlier import made of it. */
async function fromMemory(tx: Tx, shape: Shape, given: ImportOptions): Promise<Inherited | undefined> {
  const isAccepted = async (options: ImportOptions) =>
    !((await orRefusal(async () => DIALECTS[shape.dialect].layOut(tx, shape, options))) instanceof Refusal);
  if (given.mapping) return undefined;
  const earlier = await rememberedFor(tx, shape, tx.actor.userId);
  if (!earlier?.options.mapping) return undefined;
  if (await isAccepted(given)) return { options: {}, warnings: unconverted(earlier) };
  if (!(await isAccepted({ ...earlier.options, ...given }))) return undefined;
  const taken = earlier.options.keys && !given.keys ? 'mapping and keys' : 'mapping';
  const warning = `The file was read with the ${taken} of import ${earlier.record.id}, which had the same header. To do without, set mapping to {}.`;
  return { options: earlier.options, warnings: [warning] };
}
