import { Unreadable } from '../../core/values/unreadable.ts';

/** A reader's value, or `!code` where it refused, so that one table can list both. */
export function outcome<Value>(result: Value | Unreadable): Value | string {
  return result instanceof Unreadable ? `!${result.code}` : result;
}

export function messageOf(result: unknown): string {
  if (result instanceof Unreadable) return result.message;
  throw new Error(`Expected a refusal, but read ${String(result)}.`);
}
