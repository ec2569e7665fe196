import { badFile } from '../../errors.ts';
import { type Encoding, encodingNamed } from './encodings.ts';
import type { OpenBytes } from './records.ts';

/** Bytes that are not text. All the text before them has been handed on, so the catcher can tell the line. */
export class NotText extends Error {}

/** A larger chunk is cut up, so that a file handed over in one piece does not become one array of records. */
const PIECE_BYTES = 64 * 1024;

const CTRL_Z = 0x1a;

/** The decoder turns the bytes that a Windows code page leaves unassigned into control characters. */
const NUL_OR_UNASSIGNED = /[\0\x80-\x9f]/;

/** The file's text in pieces of whole characters, without a byte-order mark. Throws `NotText`. */
export async function* decodeText(open: OpenBytes, encodingName: string): AsyncGenerator<string> {
  const encoding = encodingNamed(encodingName);
  if (!encoding) throw badFile(`The encoding "${encodingName}" cannot be read. Save the file as UTF-8 CSV.`);
  const decoder = strictDecoder(encoding);
  let isStart = true;

  // In UTF-16 that byte is half of a character.
  const content = encoding.name.startsWith('utf-16') ? open : () => withoutEndMark(open);

  for await (const bytes of wholeCharacters(content, encoding.unfinished)) {
    const decoded = unlessInvalid(() => decoder.decode(bytes));
    let text = decoded ?? textBeforeFault(bytes, encoding);
    if (isStart && text.startsWith('\ufeff')) text = text.slice(1);
    isStart = false;

    const stop = encoding.name.startsWith('windows-') ? text.search(NUL_OR_UNASSIGNED) : text.indexOf('\0');
    yield stop < 0 ? text : text.slice(0, stop);
    if (text[stop] === '\0')
      throw new NotText('holds a NUL character, which text cannot contain. Save the file as UTF-8 CSV.');
    if (stop >= 0 || decoded === undefined) {
      throw new NotText(
        `holds bytes that are not valid ${encoding.name.toUpperCase()}. Mend the line, set encoding, or save the file as UTF-8 CSV.`,
      );
    }
  }
}

/** DOS programs end a file with Ctrl-Z. */
async function* withoutEndMark(open: OpenBytes): AsyncGenerator<Uint8Array> {
  let isHeld = false;
  for await (const chunk of open()) {
    if (chunk.length === 0) continue;
    if (isHeld) yield Uint8Array.of(CTRL_Z);
    isHeld = chunk.at(-1) === CTRL_Z;
    yield isHeld ? chunk.subarray(0, -1) : chunk;
  }
}

/** With no character split between pieces the decoder needs no state, so a bad piece can be searched on its own. */
export async function* wholeCharacters(
  open: OpenBytes,
  unfinished: Encoding['unfinished'],
): AsyncGenerator<Uint8Array> {
  let carried = new Uint8Array(0);
  for await (const chunk of open()) {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      const piece = chunk.subarray(start, start + PIECE_BYTES);
      const bytes = carried.length === 0 ? piece : Buffer.concat([carried, piece]);
      const end = bytes.length - unfinished(bytes);
      // A copy, because the source may fill the same buffer again.
      carried = Uint8Array.from(bytes.subarray(end));
      if (end > 0) yield bytes.subarray(0, end);
    }
  }
  if (carried.length > 0) yield carried;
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
