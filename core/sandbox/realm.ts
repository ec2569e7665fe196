import { readFileSync } from 'node:fs';
import { stripTypeScriptTypes } from 'node:module';
import { extname } from 'node:path';
import ivm from 'isolated-vm';
import type * as entry from './isolate/entry.ts';

type Entries = typeof entry;

/** One tenant's isolate, with the runtime loaded. */
export interface Realm {
  isolate: ivm.Isolate;
  /** Entries run in turn. Each resolves once the isolate has nothing left to run, and rejects if a promise in it was rejected unheard. */
  enter<Name extends keyof Entries>(name: Name, ...args: unknown[]): Promise<ReturnType<Entries[Name]>>;
}

const ENTRY = new URL(`./isolate/entry${extname(import.meta.filename)}`, import.meta.url).href;
const NAMES: (keyof Entries)[] = ['start', 'answer', 'step', 'poll', 'drop'];
const COPY = { arguments: { copy: true }, result: { copy: true } } as const;

function sourceAt(url: string): string {
  const text = readFileSync(new URL(url), 'utf8');
  return url.endsWith('.ts') ? stripTypeScriptTypes(text) : text;
}

async function loadRuntime(isolate: ivm.Isolate): Promise<ivm.Reference> {
  const modules = new Map<string, Promise<ivm.Module>>();
  const load = (url: string) => {
    const module = modules.get(url) ?? isolate.compileModule(sourceAt(url));
    modules.set(url, module);
    return module;
  };
  const main = await load(ENTRY);
  await main.instantiate(await isolate.createContext(), (specifier) =>
    load(specifier.startsWith('.') ? new URL(specifier, ENTRY).href : import.meta.resolve(specifier)),
  );
  await main.evaluate();
  return main.namespace;
}

export async function createRealm(megabytes: number, onCatastrophicError: () => void): Promise<Realm> {
  const isolate = new ivm.Isolate({ memoryLimit: megabytes, onCatastrophicError });
  const runtime = await loadRuntime(isolate);
  const entries = new Map(NAMES.map((name) => [name, runtime.getSync(name, { reference: true })]));
  return { isolate, enter: (name, ...args) => entries.get(name)?.apply(undefined, args, COPY) as never };
}
