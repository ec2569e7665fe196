import { Script } from 'node:vm';
import { transform } from 'sucrase';

interface SyntaxFault {
  message: string;
  line?: number;
}

export type Compiled = { body: string; fault?: undefined } | { fault: SyntaxFault };

const OPENING = `'use strict'; async function script() {`;
const CLOSING = '\n}';
const KEPT_SCRIPTS = 1000;
const AsyncFunction = (async () => {}).constructor;
const compiled = new Map<string, Compiled>();

function faultOf(error: unknown, code: string): SyntaxFault {
  const { message, stack, loc } = error as Error & { loc?: { line: number } };
  const found = loc?.line ?? Number(/^script:(\d+)/.exec(stack ?? '')?.[1]);
  // What is left open is noticed only at the wrapper's own closing line.
  const line = found ? Math.min(found, code.trimEnd().split('\n').length) : undefined;
  return { message: message.replace(/ \(\d+:\d+\)$/, ''), line };
}

/** Nothing here runs the code. V8 reads it after sucrase, which takes the types out but overlooks many mistakes. */
function translate(code: string): Compiled {
  try {
    const { code: whole } = transform(OPENING + code + CLOSING, {
      transforms: ['typescript'],
      disableESTransforms: true,
      keepUnusedImports: true,
    });
    new Script(whole, { filename: 'script' });
    const body = whole.slice(OPENING.length, -CLOSING.length);
    // This refuses a body that closes its function and opens another.
    AsyncFunction(body);
    return { body };
  } catch (error) {
    return { fault: faultOf(error, code) };
  }
}

/** The body of an async function, in JavaScript or TypeScript, as JavaScript with the same lines. */
export function compile(code: string): Compiled {
  const result = compiled.get(code) ?? translate(code);
  if (compiled.size === KEPT_SCRIPTS) compiled.clear();
  compiled.set(code, result);
  return result;
}
