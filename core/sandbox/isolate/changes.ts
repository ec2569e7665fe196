export type Properties = Record<string, unknown>;

export function isObject(value: unknown): value is Properties {
  return typeof value === 'object' && value !== null;
}

/** A deep copy of what came out of a packet. */
export function copyOf<T>(value: T): T {
  if (!isObject(value)) return value;
  if (Array.isArray(value)) return value.map(copyOf) as T;
  if (value instanceof Uint8Array) return value.slice() as T;
  const copy: Properties = { ...value };
  for (const key in copy) if (isObject(copy[key])) copy[key] = copyOf(copy[key]);
  return copy as T;
}

function isSame(before: unknown, after: unknown): boolean {
  if (before === after) return true;
  if (!isObject(before) || !isObject(after)) return false;
  if (Object.getPrototypeOf(before) !== Object.getPrototypeOf(after)) return false;
  if (before instanceof Uint8Array) {
    return before.length === after.length && before.every((byte, index) => byte === after[index]);
  }
  const keys = Object.keys(before);
  return keys.length === Object.keys(after).length && keys.every((key) => isSame(before[key], after[key]));
}

/** The top-level properties that differ. One that is gone counts as null. */
export function changesBetween(before: Properties, after: Properties): Properties | undefined {
  let changes: Properties | undefined;
  const keys = Object.keys(before);
  let kept = 0;
  for (const key in after) {
    const value = after[key];
    if (value === undefined) continue;
    if (key === keys[kept]) kept++;
    if (isSame(before[key], value)) continue;
    if (typeof value === 'function') throw new TypeError(`${key} is a function. Call it to get a value.`);
    changes ??= {};
    changes[key] = value;
  }
  if (kept === keys.length) return changes;
  for (const key in before) {
    if (after[key] !== undefined || before[key] === null) continue;
    changes ??= {};
    changes[key] = null;
  }
  return changes;
}
