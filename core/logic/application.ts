import { hasWaiters } from '../db/waiters.ts';
import type { Tx } from '../records/context.ts';
import { txWith } from '../records/tx.ts';
import type { Host } from '../sandbox/answers.ts';
import { configMethod } from './config-method.ts';
import { CRYPTO_METHODS } from './crypto-methods.ts';
import { FILE_METHODS } from './file-methods.ts';
import type { HostMethod } from './host-method.ts';
import { FETCH, refuseFetch } from './http-method.ts';
import { notifyMethod } from './notify-method.ts';
import { READING_METHODS, RECORD_METHODS } from './record-methods.ts';
import { readTogether } from './record-reads.ts';

/** Everything that a script can ask of Millrace. types/logic.d.ts describes the same to authors. */
const METHODS: Record<string, HostMethod> = {
  ...RECORD_METHODS,
  ...FILE_METHODS,
  notify: notifyMethod,
  config: configMethod,
  ...CRYPTO_METHODS,
  [FETCH]: refuseFetch,
};
const NAMES = Object.keys(METHODS);
const STEADY_METHODS = [...READING_METHODS, 'config'];

/** `more` are methods that only some scripts have. */
export function applicationFor(tx: Tx, more?: Record<string, HostMethod>): Host {
  const asScript = txWith(tx, { origin: 'script' });
  return {
    methods: more ? Object.keys({ ...METHODS, ...more }) : NAMES,
    call: (name, args) => ((more?.[name] ?? METHODS[name]) as HostMethod)(asScript, name, args),
    // Ahead of a batch's writes, scripts can neither write nor read what the batch writes.
    steadyMethods: tx.onTable ? STEADY_METHODS : [],
    isInTheWay: () => hasWaiters(tx),
    callTogether: (calls) => readTogether(asScript, calls),
  };
}
