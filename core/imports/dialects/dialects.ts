import type { Tx } from '../../records/context.ts';
import { type ImportRecord, optionsOf, shapeOf } from '../import-record.ts';
import type { Shape } from '../shape.ts';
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

export async function layoutFor(tx: Tx, record: ImportRecord): Promise<Layout> {
  const shape = shapeOf(record);
  return DIALECTS[shape.dialect].layOut(tx, shape, optionsOf(record));
}
