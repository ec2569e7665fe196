/** Values as they cross between the server and an isolate: JSON text, with any bytes beside it. */
export interface Packet {
  json: string;
  bytes: Uint8Array[];
}

/** No stored text holds a NUL, so no record can be mistaken for this mark. */
const BYTES = '\0bytes';
const UNDEFINED = '\0undefined';
const MAX_DEPTH = 100;

function refuse(key: string | number, what: string): never {
  throw new TypeError(`${typeof key === 'number' ? 'An item of a list' : key} is ${what}.`);
}

/** Throws at what JSON would spoil in silence, and tells whether the value needs more than JSON has. */
function needsReplacer(value: unknown, key: string | number, depth: number): boolean {
  if (typeof value === 'number' && !Number.isFinite(value)) refuse(key, `${value}, which is not a usable number`);
  if (typeof value !== 'object' || value === null) return typeof value === 'bigint';
  if (depth > MAX_DEPTH) refuse(key, 'nested too deeply, or contains itself');
  let needs = false;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) needs = needsReplacer(value[index], index, depth + 1) || needs;
    return needs;
  }
  if (Object.getPrototypeOf(value) !== Object.prototype) {
    if (value instanceof Uint8Array) return true;
    if (value instanceof Promise) refuse(key, 'a promise. Put await before the call that gives it');
    if (value instanceof Map || value instanceof Set) refuse(key, 'a Map or Set. Use a plain object or an array');
    if (value instanceof Date && Number.isNaN(value.getTime())) refuse(key, 'an invalid date');
    if ('toJSON' in value) return false;
  }
  for (const name in value) needs = needsReplacer((value as Record<string, unknown>)[name], name, depth + 1) || needs;
  return needs;
}

/** The value's JSON. Its bytes are added to `bytes`. A replacer is several times slower, so it is used only at need. */
export function jsonOf(value: object, bytes: Uint8Array[], forUndefined?: string): string {
  if (!needsReplacer(value, 'value', 0) && !forUndefined) return JSON.stringify(value);
  return JSON.stringify(value, function (this: Record<string, unknown>, key, converted) {
    const given = this[key];
    // A copy, because a Buffer may be a window on memory that holds other people's data, and all of it would cross.
    if (given instanceof Uint8Array) return { [BYTES]: bytes.push(new Uint8Array(given)) - 1 };
    if (converted === undefined) return forUndefined;
    return typeof converted === 'bigint' ? String(converted) : converted;
  });
}

export function pack(value: object): Packet {
  const bytes: Uint8Array[] = [];
  return { json: jsonOf(value, bytes), bytes };
}

export function unpack<T>({ json, bytes }: Packet): T {
  if (bytes.length === 0) return JSON.parse(json);
  // Between processes, bytes arrive as a window on the whole message.
  return JSON.parse(json, (_key, value) =>
    typeof value?.[BYTES] === 'number' ? new Uint8Array(bytes[value[BYTES]] ?? []) : value,
  );
}

/** Keeps properties that are undefined. Dropped from a search's conditions, one would match every record. */
export function packArguments(args: unknown[]): Packet {
  const bytes: Uint8Array[] = [];
  return { json: jsonOf(args, bytes, UNDEFINED), bytes };
}

function restoreUndefined(value: unknown): void {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return;
  for (const [key, part] of Object.entries(value)) {
    if (part === UNDEFINED) Reflect.set(value, key, undefined);
    else restoreUndefined(part);
  }
}

export function unpackArguments(packet: Packet): unknown[] {
  const args = unpack<unknown[]>(packet);
  restoreUndefined(args);
  return args;
}
