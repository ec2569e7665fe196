import type { Properties } from './changes.ts';

/** What scripts know as `application`: a function at each of these paths. */
export function applicationOf(
  methods: readonly string[],
  call: (method: string, args: unknown[]) => Promise<unknown>,
): Properties {
  const application: Properties = {};
  for (const method of methods) {
    const path = method.split('.');
    const name = path.pop() as string;
    let owner = application;
    for (const part of path) {
      owner[part] ??= {};
      owner = owner[part] as Properties;
    }
    owner[name] = (...args: unknown[]) => call(method, args);
  }
  return application;
}
