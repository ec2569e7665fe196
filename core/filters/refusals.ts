import { Refusal } from '../errors.ts';

/** What is wrong with a search, and with which of its paths. */
export function badSearch(column: string | null, code: string, message: string): Refusal {
  return new Refusal(code === 'forbidden' ? 'forbidden' : 'invalid', code, message, [{ column, code, message }]);
}
