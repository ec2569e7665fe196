import { Refusal } from '../errors.ts';
import { type Limits, settingOf } from '../limits.ts';

/** A script holds a file whole, and needs room for its text and for a changed copy too. */
const SHARE_OF_MEMORY = 1 / 8;

export function refuseLargeScriptFile(limits: Limits, size: number): void {
  const limit = limits.scriptMegabytes * 1024 ** 2 * SHARE_OF_MEMORY;
  if (size <= limit) return;
  const message = `A script can handle files of up to ${limit.toLocaleString('en-US')} bytes, an eighth of ${settingOf('scriptMegabytes')}.`;
  throw new Refusal('tooLarge', 'file_too_large', message);
}

/** All of a file's bytes, for a script. */
export async function gather(limits: Limits, bytes: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of bytes) {
    size += chunk.length;
    refuseLargeScriptFile(limits, size);
    chunks.push(chunk);
  }
  // Copied, because a small Buffer is a view of a pool that holds other requests' bytes too.
  return new Uint8Array(Buffer.concat(chunks));
}
