import { SaxesParser } from 'saxes';
import type { Limits } from '../../../limits.ts';
import type { Archive } from './archive.ts';
import { cellTooLong, damaged } from './refusals.ts';

type Attributes = Record<string, string | undefined>;

/** Names come without their prefix, which makes transitional and strict OOXML read alike. */
export interface XmlHandlers {
  open(name: string, attributes: Attributes, parent: string | undefined): void;
  text?(text: string): void;
  close?(name: string): void;
}

const DEEPEST = 64;
/** Lists of sheets and styles are held in memory. */
const OUTLINE_BYTES = 64 * 1024 ** 2;

/** How long a cell within the limit can be in XML, where `_x0009_` spells one byte. Long tags need room too. */
export function longestXmlText(limits: Limits): number {
  return Math.min(7 * limits.cellBytes + 1024 ** 2, 256 * 1024 ** 2);
}

function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xfe || first === 0) return 'utf-16be';
  return first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
}

function decoderFor(part: string): (piece?: Uint8Array) => string {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  return (piece) => {
    decoder ??= new TextDecoder(piece && encodingOf(piece), { fatal: true });
    try {
      return decoder.decode(piece, { stream: piece !== undefined });
    } catch {
      throw damaged(`${part} is not valid ${decoder.encoding}`);
    }
  };
}

/** Feeds a part to the handlers. It pauses after each piece, giving its size, so that the caller sets the pace. */
export async function* scanXml(archive: Archive, part: string, handlers: XmlHandlers): AsyncIterable<number> {
  const parser = new SaxesParser();
  const decode = decoderFor(part);
  const path: string[] = [];
  let sinceTag = 0;

  parser.on('error', (error) => {
    throw damaged(`${part} is not well-formed XML at ${error.message}`);
  });
  parser.on('opentag', (tag) => {
    const name = tag.name.slice(tag.name.indexOf(':') + 1);
    sinceTag = 0;
    handlers.open(name, tag.attributes, path.at(-1));
    if (path.push(name) > DEEPEST) throw damaged(`${part} is nested too deeply`);
  });
  parser.on('closetag', () => {
    const name = path.pop() ?? '';
    handlers.close?.(name);
  });
  if (handlers.text) {
    parser.on('text', handlers.text);
    parser.on('cdata', handlers.text);
  }

  for await (const piece of archive.read(part)) {
    const text = decode(piece);
    sinceTag += text.length;
    parser.write(text);
    // The parser keeps a text or tag until it ends.
    if (sinceTag > longestXmlText(archive.limits)) throw cellTooLong(`A value in ${part}`, archive.limits);
    yield piece.length;
  }
  parser.write(decode()).close();
}

/** Reads the tags of a part that describes the workbook, until its end or until `isDone`. */
export async function scanOutline(
  archive: Archive,
  part: string,
  open: XmlHandlers['open'],
  isDone = () => false,
): Promise<void> {
  let size = 0;
  for await (const bytes of scanXml(archive, part, { open })) {
    if (isDone()) return;
    size += bytes;
    if (size > OUTLINE_BYTES) throw damaged(`${part} is larger than ${OUTLINE_BYTES} bytes`);
  }
}
