import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { realpath, rename, rm, stat } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { CommandError } from './command-error.ts';

/** The file gets its name once it is whole, so a broken download neither passes for an export nor replaces one. */
async function save(download: IncomingMessage, output: string): Promise<void> {
  const existing = await stat(output).catch(() => undefined);
  if (existing && !existing.isFile()) return pipeline(download, createWriteStream(output));
  const path = existing ? await realpath(output) : output;
  const part = `${path}.${randomUUID().slice(0, 8)}.part`;
  try {
    await pipeline(download, createWriteStream(part, { flags: 'wx', mode: existing?.mode }));
    await rename(part, path);
  } finally {
    await rm(part, { force: true });
  }
}

export async function deliver(download: IncomingMessage, output?: string): Promise<void> {
  try {
    await (output ? save(download, output) : pipeline(download, process.stdout, { end: false }));
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    // A reader such as `head` has seen enough.
    if (code === 'EPIPE') return;
    if (syscall && code !== 'ECONNRESET') throw new CommandError(`Cannot write ${output ?? 'the output'}: ${code}.`);
    const left = output ? `${output} was not written` : 'what was printed is not the whole file';
    throw new CommandError(`The download broke off, and ${left}. The server's log may have the cause.`);
  }
}
