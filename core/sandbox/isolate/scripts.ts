import type { Properties } from './changes.ts';
import { SCRIPT_URL } from './exceptions.ts';

export type Script = (run: Properties, shared: Properties, log: unknown, console: unknown) => Promise<unknown>;

const KEPT_SCRIPTS = 500;
const compiled = new Map<string, Script>();

/** The body gets a function of its own, so that it may declare a name that a variable also has. */
export function scriptFor(body: string, runNames: string[], sharedNames: string[]): Script {
  const shared = sharedNames.filter((name) => !runNames.includes(name));
  const variables = `const {${runNames}} = $run, {${shared}} = $shared;`;
  const source = `'use strict'; ${variables} return (async function () {${body}\n})();\n//# sourceURL=${SCRIPT_URL}`;
  let script = compiled.get(source);
  if (!script) {
    script = new Function('$run', '$shared', 'log', 'console', source) as Script;
    if (compiled.size === KEPT_SCRIPTS) compiled.clear();
    compiled.set(source, script);
  }
  return script;
}
