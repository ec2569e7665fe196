/** These run code after a script has ended, share memory, or take memory that the isolate's limit does not count. */
const REMOVED_GLOBALS = ['Atomics', 'SharedArrayBuffer', 'WebAssembly', 'FinalizationRegistry', 'WeakRef', 'console'];

const behindAccessors: unknown[] = [];

/** Freezes a value and everything that can be reached from it. */
function freezeDeeply(value: unknown, seen = new Set<unknown>()): void {
  if (Object(value) !== value || seen.has(value) || ArrayBuffer.isView(value)) return;
  seen.add(value);
  Object.freeze(value);
  freezeDeeply(Object.getPrototypeOf(value), seen);
  for (const key of Reflect.ownKeys(value as object)) {
    const property = Object.getOwnPropertyDescriptor(value, key);
    for (const part of [property?.value, property?.get, property?.set]) freezeDeeply(part, seen);
  }
}

/** Freezes plain data. Its prototypes are frozen already. */
export function freezeData<T>(value: T): T {
  if (Object(value) !== value || ArrayBuffer.isView(value)) return value;
  for (const part of Object.values(value as object)) freezeData(part);
  return Object.freeze(value);
}

/** A frozen prototype would also forbid `this.name = …` on whatever inherits from it. An accessor lets that through. */
function keepOverridable(prototype: object): void {
  for (const key of Object.getOwnPropertyNames(prototype)) {
    const { value, writable } = Object.getOwnPropertyDescriptor(prototype, key) ?? {};
    if (!writable) continue;
    behindAccessors.push(value);
    Object.defineProperty(prototype, key, {
      get: () => value,
      set(own) {
        Object.defineProperty(this, key, { value: own, writable: true, enumerable: true, configurable: true });
      },
    });
  }
}

/** Objects whose prototypes no global leads to. */
function hiddenIntrinsics(): unknown[] {
  const segments = new Intl.Segmenter().segment('');
  return [
    async () => {},
    function* () {},
    async function* () {},
    [].values(),
    [].values().drop(0),
    Iterator.from({ next: () => ({ done: true, value: undefined }) }),
    new Map().values(),
    new Set().values(),
    ''[Symbol.iterator](),
    ''.matchAll(/./g),
    segments,
    segments[Symbol.iterator](),
  ];
}

/** Adds the globals and then freezes the whole realm, so that no run can leave anything behind for another. */
export function harden(globals: Record<string, unknown>): void {
  for (const name of REMOVED_GLOBALS) Reflect.deleteProperty(globalThis, name);
  // RegExp.$1 and its kin hold the last match of whichever script ran before.
  for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(RegExp))) {
    if (get) Reflect.deleteProperty(RegExp, key);
  }
  Error.stackTraceLimit = 30;
  Object.assign(globalThis, globals);
  const errors = Object.getOwnPropertyNames(globalThis)
    .map((name) => Reflect.get(globalThis, name)?.prototype)
    .filter((prototype) => prototype instanceof Error);
  for (const prototype of [Object.prototype, Error.prototype, ...errors]) keepOverridable(prototype);
  freezeDeeply([globalThis, behindAccessors, hiddenIntrinsics()]);
}
