import type { Dialect } from '../dialect.ts';
import { NATIVE } from '../native.ts';

export const COMMAND: Dialect = { ...NATIVE, recognises: () => false };
