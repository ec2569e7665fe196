// What follows from an attempt: for its delivery, and for its receiver.
import { retryAfterSeconds } from '../../values/retry-after.ts';
import type { Exchange } from '../exec-records.ts';
import type { Due, Settled } from './outbox.ts';

const JITTER = 0.2;
const LONGEST_ASKED_SECONDS = 86_400;
const LONGEST_HOLD_SECONDS = 300;
const GONE = 410;
const BUSY = [429, 502, 503, 504];

export function isGone({ response }: Exchange): boolean {
  return response?.status === GONE;
}

/** A failure that says nothing about the event. */
export function seemsDown({ request, response }: Exchange): boolean {
  return request !== undefined && (!response || BUSY.includes(response.status));
}

function askedSeconds({ response }: Exchange): number {
  return Math.min(retryAfterSeconds(response?.headers?.['retry-after']) ?? 0, LONGEST_ASKED_SECONDS);
}

export function settle({ id, failures }: Due, exchange: Exchange, schedule: readonly number[]): Settled {
  if (exchange.status !== 'FAILED')
    return { id, failures, status: exchange.status === 'SUCCESS' ? 'DELIVERED' : 'SKIPPED' };
  // It is kept as it was, for when the integration is active again.
  if (isGone(exchange)) return { id, failures, status: 'PENDING' };
  const pause = schedule[failures];
  if (pause === undefined) return { id, failures: failures + 1, status: 'FAILED' };
  const retryInSeconds = Math.max(pause * (1 + JITTER * Math.random()), askedSeconds(exchange));
  return { id, failures: failures + 1, status: 'PENDING', retryInSeconds };
}

/** How long to leave a receiver alone that seems to be down, so that a backlog does not use up its attempts on it. */
export function holdSeconds(last: Exchange, failingSeconds: number, [first = 5]: readonly number[]): number {
  return Math.max(Math.min(Math.max(first, failingSeconds / 4), LONGEST_HOLD_SECONDS), askedSeconds(last));
}
