// The files of this folder run inside an isolate, where there is no Node: only the language and decimal.js.
import type { Job, Reply } from '../protocol.ts';
import { Batch } from './batch.ts';
import { Decimal } from './decimal.ts';
import { ENCODINGS } from './encodings.ts';
import { CustomLogicInterruptException, CustomLogicWarningException } from './exceptions.ts';
import { harden } from './harden.ts';
import type { Packet } from './packet.ts';

harden({ ...ENCODINGS, Decimal, CustomLogicInterruptException, CustomLogicWarningException });

/** There are several when a host call runs scripts of its own. */
const batches = new Map<number, Batch>();

export function start(id: number, job: Job, onLogLine: (line: string) => void): void {
  batches.set(id, new Batch(job, onLogLine));
}

export function answer(id: number, answers: Packet[]): void {
  batches.get(id)?.answer(answers);
}

export function step(id: number): void {
  batches.get(id)?.step();
}

export function poll(id: number): Reply | undefined {
  const reply = batches.get(id)?.poll();
  if (reply?.type === 'done') drop(id);
  return reply;
}

export function drop(id: number): void {
  batches.delete(id);
}
