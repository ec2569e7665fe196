import { badFile } from '../../../errors.ts';
import { type Limits, settingOf } from '../../../limits.ts';
import { counted } from '../../../values/wording.ts';
import type { Archive } from './archive.ts';
import { RichText } from './rich-text.ts';
import { scanXml } from './xml.ts';

export type SharedStrings = (index: number) => string | undefined;

const OFFSET_BYTES = 4;
const LONG_BYTES = 1024;

/** 256 MiB by default. It follows the limit on the unpacked size, so that it can be raised. */
function mostBytes({ unpackedBytes }: Limits): number {
  return Math.min(Math.max(Math.floor(unpackedBytes / 32), 16 * 1024 ** 2), 1024 ** 3);
}

function withRoom(buffer: Buffer, size: number): Buffer {
  if (size <= buffer.length) return buffer;
  const larger = Buffer.allocUnsafeSlow(Math.ceil(size * 1.5));
  buffer.copy(larger);
  return larger;
}

/**
 * Any cell may name any of these texts, so all are held. They lie end to end as UTF-8: JavaScript
 * strings would take several times the room, and keep the XML alive that they were cut from.
 */
export async function readSharedStrings(archive: Archive, part: string | undefined): Promise<SharedStrings> {
  if (part === undefined || !archive.has(part)) return () => undefined;
  const most = mostBytes(archive.limits);
  let texts: Buffer = Buffer.alloc(0);
  let offsets: Buffer = Buffer.alloc(OFFSET_BYTES);
  let size = 0;
  let count = 0;

  function add(text: string): void {
    const end = size + Buffer.byteLength(text);
    count++;
    if (end + count * OFFSET_BYTES > most) {
      throw badFile(
        `The workbook has more than ${counted(most, 'byte')} of different texts, which must be held in memory. ` +
          `Save the sheet as CSV, or raise ${settingOf('unpackedBytes')}.`,
      );
    }
    texts = withRoom(texts, end);
    offsets = withRoom(offsets, (count + 1) * OFFSET_BYTES);
    texts.write(text, size);
    offsets.writeUInt32LE(end, count * OFFSET_BYTES);
    size = end;
  }

  const item = new RichText(archive.limits);
  const pieces = scanXml(archive, part, {
    open: (name, _attributes, parent) => item.open(name, parent),
    text: (text) => item.text(text),
    close: (name) => (name === 'si' ? add(item.take()) : item.close()),
  });
  for await (const _ of pieces);

  // A few bytes of a sheet can name a long text thousands of times, and each must not become a copy.
  const long = new Map<number, string>();
  return (index) => {
    if (!Number.isInteger(index) || index < 0 || index >= count) return undefined;
    const start = offsets.readUInt32LE(index * OFFSET_BYTES);
    const end = offsets.readUInt32LE((index + 1) * OFFSET_BYTES);
    archive.spend(end - start);
    if (end - start < LONG_BYTES) return texts.toString('utf8', start, end);
    const text = long.get(index) ?? texts.toString('utf8', start, end);
    long.set(index, text);
    return text;
  };
}
