// Node 24 has JSON's source text access, which TypeScript does not describe yet.
const raw = JSON as JSON & {
  rawJSON(text: string): object;
  isRawJSON(value: unknown): value is { rawJSON: string };
};

/** A reviver for JSON.parse that keeps the digits of a number which a float would change. */
export function keepExactNumbers(_key: string, value: unknown, context?: { source?: string }): unknown {
  const source = context?.source;
  return typeof value === 'number' && source !== undefined && String(value) !== source ? raw.rawJSON(source) : value;
}

/** The digits of a number that was parsed with `keepExactNumbers`. */
export function numberText(value: unknown): string | undefined {
  if (typeof value === 'number') return String(value);
  return raw.isRawJSON(value) ? value.rawJSON : undefined;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** A reviver for JSON that scripts will read: a number whose digits a float would change becomes text. */
export function withDigitsKept(_key: string, value: unknown, context?: { source?: string }): unknown {
  const source = context?.source;
  if (typeof value !== 'number' || source === undefined || String(value) === source) return value;
  const digits = (text: string) => text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
  return Number.isFinite(value) && digits(String(value)) === digits(source) ? value : source;
}
