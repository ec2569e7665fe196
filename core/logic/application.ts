import type { Tx } from '../records/context.ts';
import { txWith } from '../records/tx.ts';
import type { Host } from '../sandbox/sandbox.ts';
import { FILE_METHODS } from './file-methods.ts';
import type { HostMethod } from './host-method.ts';
import { RECORD_METHODS } from './record-methods.ts';

/** Everything that a script can ask of Millrace. types/logic.d.ts describes the same to authors. */
const METHODS: Record<string, HostMethod> = { ...RECORD_METHODS, ...FILE_METHODS };
const NAMES = Object.keys(METHODS);

export function applicationFor(tx: Tx): Host {
  return {
    methods: NAMES,
    call: (name, args) => (METHODS[name] as HostMethod)(txWith(tx, { origin: 'script' }), name, args),
  };
}
