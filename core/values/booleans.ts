import { quoted, Unreadable } from './unreadable.ts';

const BOOLEANS = new Map<string, boolean>([
  ...['true', 'yes', 'y', 't', '1', '是'].map((spelling) => [spelling, true] as const),
  ...['false', 'no', 'n', 'f', '0', '否'].map((spelling) => [spelling, false] as const),
]);

export function readBoolean(text: string): boolean | Unreadable {
  return (
    BOOLEANS.get(text) ??
    BOOLEANS.get(text.toLowerCase()) ??
    new Unreadable(
      'not_a_boolean',
      `${quoted(text)} is not a yes or a no. Write true, yes, Y, T, 1 or 是, or else false, no, N, F, 0 or 否.`,
    )
  );
}
