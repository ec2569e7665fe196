import { randomUUID } from 'node:crypto';
import { open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

export type Chunk = string | Uint8Array;

/** `signal` aborts once nobody reads any more, and `write` then throws. */
export type Producer = (write: (chunk: Chunk) => Promise<void>, signal: AbortSignal) => Promise<void>;

const READ_BYTES = 256 * 1024;

/**
 * What `produce` writes, as soon as it is written, at the reader's pace. The bytes wait in a file, because a
 * producer that waited for its reader would keep a connection, and the locks that a change of a model needs.
 * For `holdMilliseconds`, the reader gets nothing unless the file is whole.
 */
export async function* spooled(
  produce: Producer,
  signal: AbortSignal,
  holdMilliseconds = 0,
): AsyncGenerator<Uint8Array> {
  const path = join(tmpdir(), `millrace-export-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  const left = new AbortController();
  const unwanted = AbortSignal.any([signal, left.signal]);
  const state: { size: number; isWhole?: true; failure?: { error: unknown } } = { size: 0 };
  let wake = () => {};
  const write = async (chunk: Chunk) => {
    unwanted.throwIfAborted();
    await file.writeFile(chunk);
    state.size += Buffer.byteLength(chunk);
    wake();
  };
  // Without a name, the file goes with the process, however that ends.
  const producing = unlink(path)
    .then(() => produce(write, unwanted))
    .then(
      () => Object.assign(state, { isWhole: true }),
      (error) => Object.assign(state, { failure: { error } }),
    )
    .then(() => wake());
  try {
    if (holdMilliseconds > 0) await Promise.race([producing, setTimeout(holdMilliseconds, null, { ref: false })]);
    for (let position = 0; ; ) {
      if (state.failure) throw state.failure.error;
      if (position < state.size) {
        const buffer = Buffer.allocUnsafe(Math.min(state.size - position, READ_BYTES));
        const { bytesRead } = await file.read(buffer, 0, buffer.length, position);
        position += bytesRead;
        yield buffer.subarray(0, bytesRead);
      } else if (state.isWhole) {
        return;
      } else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
  } finally {
    left.abort();
    await producing;
    await file.close();
  }
}
