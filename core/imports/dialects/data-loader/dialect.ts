import type { Dialect } from '../dialect.ts';
import { NATIVE } from '../native.ts';

export const DATA_LOADER: Dialect = { ...NATIVE, recognises: () => false };
