import { z } from 'zod';
import { findConfig } from '../config/configs.ts';
import { storable } from '../sandbox/isolate/exceptions.ts';
import { hostMethod } from './host-method.ts';

/** Only administrators write scripts, so a script reads any setting, whoever it runs for. */
export const configMethod = hostMethod(
  { key: z.string() },
  async (tx, { key }) => (await findConfig(tx, storable(key)))?.value ?? null,
);
