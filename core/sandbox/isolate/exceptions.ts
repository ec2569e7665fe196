import type { RunResult } from '../protocol.ts';

/** What stack traces call a script. */
export const SCRIPT_URL = 'millrace-script';

/** The Function constructor puts two lines before the text it is given. */
const LINES_BEFORE = 2;
const SCRIPT_FRAME = new RegExp(`^ +at .*${SCRIPT_URL}:(\\d+):\\d+\\)?$`, 'm');
const MESSAGE_CHARACTERS = 4000;

class ScriptException extends Error {
  data: unknown;

  constructor(message?: string, data?: unknown) {
    super(message);
    this.name = new.target.name;
    this.data = data;
  }
}

export class CustomLogicInterruptException extends ScriptException {}
export class CustomLogicWarningException extends ScriptException {}

/** Text that PostgreSQL can store. */
export function storable(text: string): string {
  return text.replaceAll('\0', '\uFFFD').toWellFormed();
}

function textOf(thrown: unknown): string {
  if (!(thrown instanceof Error)) return typeof thrown === 'object' ? JSON.stringify(thrown) : String(thrown);
  if (thrown instanceof ScriptException) return String(thrown.message);
  return thrown.name === 'Error' ? String(thrown.message || thrown.name) : `${thrown.name}: ${thrown.message}`;
}

/** What a script threw, and from which of its lines. */
export function describe(thrown: unknown): { message: string; line?: number } {
  try {
    const line = thrown instanceof Error ? SCRIPT_FRAME.exec(String(thrown.stack))?.[1] : undefined;
    const message = storable(textOf(thrown).slice(0, MESSAGE_CHARACTERS));
    return line ? { message, line: Number(line) - LINES_BEFORE } : { message };
  } catch {
    return { message: 'It threw something that cannot be shown. Throw an Error.' };
  }
}

/** What a call of `application` throws when a hook of its write interrupts. */
function isInnerInterrupt(thrown: unknown): boolean {
  return thrown instanceof Error && Object.getOwnPropertyDescriptor(thrown, 'code')?.value === 'hook_interrupted';
}

export function resultOfThrow(thrown: unknown): RunResult {
  if (isInnerInterrupt(thrown)) return { status: 'interrupted', ...describe(thrown) };
  if (!(thrown instanceof ScriptException)) return { status: 'failed', ...describe(thrown) };
  const status = thrown instanceof CustomLogicWarningException ? 'warning' : 'interrupted';
  return { status, ...describe(thrown), data: thrown.data };
}
