import { AsyncLocalStorage } from 'node:async_hooks';
import { levels, pino } from 'pino';

/** What a line was written for. */
interface LogContext {
  requestId?: string;
  tenant?: string;
  userId?: number | null;
  job?: string;
}

const contexts = new AsyncLocalStorage<LogContext>();

const LEVELS = [...Object.keys(levels.values), 'silent'];
const chosen = process.env.MILLRACE_LOG_LEVEL?.toLowerCase() ?? '';
const isLevel = LEVELS.includes(chosen);

/** Structured log on standard error, which leaves standard output to a command's result. */
export const log = pino(
  {
    level: isLevel ? chosen : 'warn',
    base: null,
    // A copy, because pino merges each line's own fields into it.
    mixin: () => ({ ...contexts.getStore() }),
  },
  pino.destination(2),
);

if (chosen && !isLevel) log.warn(`MILLRACE_LOG_LEVEL is ignored, because it is none of ${LEVELS.join(', ')}`);

/** A service logs each request and job, unless a person is watching its terminal or has chosen a level. */
export function logAsService(): void {
  if (!isLevel && !process.stderr.isTTY) log.level = 'info';
}

export function logContext(): LogContext {
  return contexts.getStore() ?? {};
}

/** Every line that `work` writes gets these fields, beside those that it would have had. */
export function withLogContext<T>(fields: LogContext, work: () => T): T {
  return contexts.run({ ...logContext(), ...fields }, work);
}

/** Adds to the context in hand what was not known when it began. */
export function addToLogContext(fields: LogContext): void {
  Object.assign(logContext(), fields);
}
