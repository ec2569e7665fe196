import { badFile } from '../../errors.ts';
import type { OpenBytes } from './records.ts';

/** Bytes that are not text. All the text before them has been handed on, so the catcher can tell the line. */
export class NotText extends Error {}

interface Encoding {
  name: string;
  byteOrderMark: number[];
  /** How many bytes at the end begin a character that the next chunk has to finish. */
  unfinished(bytes: Uint8Array): number;
}

const ENCODINGS: Encoding[] = [
  { name: 'utf-8', byteOrderMark: [0xef, 0xbb, 0xbf], unfinished: unfinishedUtf8 },
  { name: 'utf-16le', byteOrderMark: [0xff, 0xfe], unfinished: (bytes) => unfinishedUtf16(bytes, 1) },
  { name: 'utf-16be', byteOrderMark: [0xfe, 0xff], unfinished: (bytes) => unfinishedUtf16(bytes, 0) },
];

/** A larger chunk is cut up, so that a file handed over in one piece does not become one array of records. */
const PIECE_BYTES = 64 * 1024;

/** The encoding that the file's byte-order mark names, if it has one. */
export async function markedEncoding(open: OpenBytes): Promise<string | undefined> {
  const longestMark = Math.max(...ENCODINGS.map(({ byteOrderMark }) => byteOrderMark.length));
  const head: number[] = [];
  for await (const chunk of open()) {
    head.push(...chunk.subarray(0, longestMark));
    if (head.length >= longestMark) break;
  }
  return ENCODINGS.find(({ byteOrderMark }) => byteOrderMark.every((byte, index) => head[index] === byte))?.name;
}

/** The file's text in pieces of whole characters, without a byte-order mark. Throws `NotText`. */
export async function* decodeText(open: OpenBytes, encodingName: string): AsyncGenerator<string> {
  const encoding = encodingNamed(encodingName);
  const decoder = strictDecoder(encoding);
  let isStart = true;

  for await (const bytes of wholeCharacters(open, encoding)) {
    const decoded = unlessInvalid(() => decoder.decode(bytes));
    let text = decoded ?? textBeforeFault(bytes, encoding);
    if (isStart && text.startsWith('\ufeff')) text = text.slice(1);
    isStart = false;

    const nul = text.indexOf('\0');
    yield nul < 0 ? text : text.slice(0, nul);
    if (nul >= 0) throw new NotText('holds a NUL character, which text cannot contain. Save the file as UTF-8 CSV.');
    if (decoded === undefined) {
      throw new NotText(`holds bytes that are not valid ${encoding.name.toUpperCase()}. Save the file as UTF-8 CSV.`);
    }
  }
}

function encodingNamed(name: string): Encoding {
  const encoding = ENCODINGS.find((known) => known.name === name.toLowerCase());
  if (encoding) return encoding;
  const names = ENCODINGS.map((known) => known.name).join(', ');
  throw badFile(`The encoding "${name}" cannot be read. Use one of ${names}.`);
}

/** With no character split between pieces the decoder needs no state, so a bad piece can be searched on its own. */
async function* wholeCharacters(open: OpenBytes, encoding: Encoding): AsyncGenerator<Uint8Array> {
  let carried = new Uint8Array(0);
  for await (const chunk of open()) {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      const piece = chunk.subarray(start, start + PIECE_BYTES);
      const bytes = carried.length === 0 ? piece : Buffer.concat([carried, piece]);
      const end = bytes.length - encoding.unfinished(bytes);
      // A copy, because the source may fill the same buffer again.
      carried = Uint8Array.from(bytes.subarray(end));
      if (end > 0) yield bytes.subarray(0, end);
    }
  }
  if (carried.length > 0) yield carried;
}

function unfinishedUtf8(bytes: Uint8Array): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes.at(-back) ?? 0;
    if (byte < 0x80) return 0;
    if (byte < 0xc0) continue;
    const length = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2;
    return length > back ? back : 0;
  }
  return 0;
}

function unfinishedUtf16(bytes: Uint8Array, highByteIndex: number): number {
  const odd = bytes.length % 2;
  const highByte = bytes[bytes.length - odd - 2 + highByteIndex] ?? 0;
  const startsSurrogatePair = highByte >= 0xd8 && highByte <= 0xdb;
  return odd + (startsSurrogatePair ? 2 : 0);
}

/** `TextDecoder` does not say where it failed, so bisect for the longest start that it accepts. */
function textBeforeFault(bytes: Uint8Array, encoding: Encoding): string {
  let text = '';
  let [good, bad] = [0, bytes.length];
  while (bad - good > 1) {
    const middle = Math.floor((good + bad) / 2);
    const decoded = unlessInvalid(() => strictDecoder(encoding).decode(bytes.subarray(0, middle), { stream: true }));
    if (decoded === undefined) bad = middle;
    else [good, text] = [middle, decoded];
  }
  return text;
}

function strictDecoder(encoding: Encoding) {
  // Left to itself, the decoder would drop U+FEFF from the start of every piece.
  return new TextDecoder(encoding.name, { fatal: true, ignoreBOM: true });
}

function unlessInvalid(decode: () => string): string | undefined {
  try {
    return decode();
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}
