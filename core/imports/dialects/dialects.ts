import { badFile } from '../../errors.ts';
import { suggestion } from '../../models/spelling.ts';
import type { Tx } from '../../records/context.ts';
import { quoted } from '../../values/unreadable.ts';
import { type ImportRecord, optionsOf, shapeOf } from '../import-record.ts';
import { checkConverters } from '../mapping/converters.ts';
import type { ImportOptions } from '../options.ts';
import type { Shape } from '../shape.ts';
import { unguardFormula } from '../source-row.ts';
import { COMMAND } from './command/dialect.ts';
import { DATA_LOADER } from './data-loader/dialect.ts';
import type { Dialect, Layout } from './dialect.ts';
import { NATIVE } from './native.ts';

/** A file's dialect is the first of these that recognises it. */
export const DIALECTS: Record<Shape['dialect'], Dialect> = {
  'data-loader': DATA_LOADER,
  command: COMMAND,
  native: NATIVE,
};

export function dialectOf(firstCells: string[]): Dialect {
  return Object.values(DIALECTS).find((dialect) => dialect.recognises(firstCells)) ?? NATIVE;
}

/** Throws a Refusal for a fault of the whole file. */
export async function layOut(tx: Tx, shape: Shape, options: ImportOptions): Promise<Layout> {
  if (options.invalidLookupBehavior === 'skip' && shape.dialect !== 'command') {
    throw badFile('invalidLookupBehavior=Skip is for command files, whose headers are TABLE!FIELD. Remove the option.');
  }
  const headers = (shape.parts ?? [shape]).flatMap(({ header }) => header.map(unguardFormula));
  for (const [from, entry] of Object.entries(options.mapping ?? {})) {
    if (typeof entry !== 'object' || !entry || headers.includes(unguardFormula(from.trim()))) continue;
    const stray = `The mapping names ${quoted(from)}, which is not a column of the file.`;
    throw badFile(`${stray}${suggestion(from, headers)} Its converter cannot run, so mend the mapping.`);
  }
  const layout = await DIALECTS[shape.dialect].layOut(tx, shape, options);
  for (const plan of layout.plans) await checkConverters(tx, plan);
  return layout;
}

export function layoutFor(tx: Tx, record: ImportRecord): Promise<Layout> {
  return layOut(tx, shapeOf(record), optionsOf(record));
}
