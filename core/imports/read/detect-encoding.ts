import { isAscii, isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import { badFile } from '../../errors.ts';
import { quoted } from '../../values/unreadable.ts';
import { BACKSLASH, QUOTE } from './csv-text.ts';
import { decodeText, NotText, wholeCharacters } from './decoding.ts';
import { encodingNamed, LOWEST_TRAIL_BYTE, unfinishedUtf8 } from './encodings.ts';
import { isIdeographic, PROFILES, plausibility } from './plausibility.ts';
import { leadingBytes, type OpenBytes } from './records.ts';

interface Choice {
  encoding: string;
  warnings: string[];
  /** Set where the pass that chose the encoding met no `\"`, which saves a pass in search of one. */
  lacksBackslashQuote?: boolean;
}

interface Candidate {
  encoding: string;
  matches: number;
  score: number;
}

const MARKS = Object.entries({ 'utf-8': 'efbbbf', 'utf-16le': 'fffe', 'utf-16be': 'feff' });
const UTF_8: Choice = { encoding: 'utf-8', warnings: [] };

const SAMPLE_BYTES = 32 * 1024;
const LONGEST_WORD = 1024;
/** Below this, `chardet` is no better than chance. */
const BYTES_FOR_STATISTICS = 200;
const LEAST_SCORE = 0.5;
/** A reading that is this much less plausible than the best is garbage, even if it alone decodes every byte. */
const WIDEST_GAP = 0.1;

export function markedEncoding(head: Buffer): string | undefined {
  return MARKS.find(([, mark]) => head.toString('hex', 0, 3).startsWith(mark))?.[0];
}

/** Where nothing decodes the whole file, this is the likeliest encoding, whose reader then names the bad line. */
export async function detectEncoding(
  open: OpenBytes,
  given: string | undefined,
  headerMatches: (encoding: string) => Promise<number>,
): Promise<Choice> {
  const head = await leadingBytes(open, 4096);
  const marked = markedEncoding(head);
  const named = given === undefined ? undefined : (encodingNamed(given)?.name ?? given);
  if (marked) {
    const overruled = `The file was read as ${marked.toUpperCase()}, as its byte-order mark says, and not as ${given}.`;
    return { encoding: marked, warnings: named && named !== marked ? [overruled] : [] };
  }
  if (named) return { encoding: named, warnings: [] };
  // ASCII in UTF-16 is valid UTF-8 too, so it has to be ruled out first.
  if (head.includes(0)) return unmarkedUtf16(head) ?? UTF_8;
  return (await wholeUtf8(open)) ?? legacyEncoding(open, headerMatches);
}

function detected(encoding: string, example?: string): Choice {
  const shown = example ? `, which gives ${quoted(example)}` : '';
  const warning = `The file is not UTF-8 and was read as ${encoding.toUpperCase()}${shown}. If that is wrong, set encoding.`;
  return { encoding, warnings: [warning] };
}

/** In any language, a table has separators and line breaks, and only the right byte order makes them ASCII. */
function unmarkedUtf16(head: Buffer): Choice | undefined {
  const [little, big] = ['utf-16le', 'utf-16be'].map((encoding) => {
    const text = new TextDecoder(encoding).decode(head, { stream: true });
    const ascii = text.replace(/[^\t\r\n -~]/g, '').length;
    const isText = !text.includes('\0') && ascii >= Math.max(3, text.length / 50);
    return isText ? ascii : 0;
  }) as [number, number];
  return little + big > 0 ? detected(little >= big ? 'utf-16le' : 'utf-16be') : undefined;
}

async function wholeUtf8(open: OpenBytes): Promise<Choice | undefined> {
  let lacksBackslashQuote = true;
  let followsBackslash = false;
  for await (const piece of wholeCharacters(open, unfinishedUtf8)) {
    if (!isUtf8(piece)) return undefined;
    // A Buffer is searched many times faster than a plain array of bytes.
    const bytes = Buffer.from(piece.buffer, piece.byteOffset, piece.length);
    if (bytes.includes('\\"') || (followsBackslash && bytes[0] === QUOTE)) lacksBackslashQuote = false;
    followsBackslash = bytes.at(-1) === BACKSLASH;
    // The reader refuses the file here, whatever follows.
    if (bytes.includes(0)) break;
  }
  return { ...UTF_8, lacksBackslashQuote };
}

async function legacyEncoding(open: OpenBytes, headerMatches: (encoding: string) => Promise<number>): Promise<Choice> {
  const sample = await wordsBeyondAscii(open);
  const ranked = await rank(sample, headerMatches);
  const best = ranked[0] as Candidate;
  if (isDamagedUtf8(sample, best)) return UTF_8;
  if (best.score < LEAST_SCORE && best.matches === ranked.at(-1)?.matches) {
    throw badFile(
      `The file is not UTF-8, and its encoding cannot be told from text such as ${quoted(exampleIn(sample, 'windows-1252'))}. ` +
        'Set encoding, or save the file as UTF-8 CSV.',
    );
  }
  const close = ranked.filter(({ matches, score }) => matches === best.matches && score >= best.score - WIDEST_GAP);
  for (const encoding of new Set(close.map((candidate) => candidate.encoding))) {
    if (await decodesWhole(open, encoding)) return detected(encoding, exampleIn(sample, encoding));
  }
  return detected(best.encoding);
}

/** Each different word that is not ASCII, however late in the file, one to a line. */
async function wordsBeyondAscii(open: OpenBytes): Promise<Buffer> {
  const unfinishedWord = (bytes: Uint8Array) => {
    const length = bytes.length - 1 - bytes.findLastIndex((byte) => byte < LOWEST_TRAIL_BYTE);
    return length > LONGEST_WORD ? 0 : length;
  };
  const words = new Set<string>();
  let size = 0;
  for await (const bytes of wholeCharacters(open, unfinishedWord)) {
    if (isAscii(bytes)) continue;
    for (const word of Buffer.from(bytes)
      .toString('latin1')
      .split(/[^0-9@-\xff]+/)) {
      if (size > SAMPLE_BYTES || !/\P{ASCII}/u.test(word) || words.has(word)) continue;
      words.add(word);
      size += word.length;
    }
    if (size > SAMPLE_BYTES) break;
  }
  return Buffer.from([...words].join('\n'), 'latin1');
}

async function rank(sample: Buffer, headerMatches: (encoding: string) => Promise<number>): Promise<Candidate[]> {
  const guesses = sample.length < BYTES_FOR_STATISTICS ? [] : analyse(sample);
  const matches = new Map<string, number>();
  const candidates: Candidate[] = [];
  for (const profile of PROFILES) {
    const { encoding } = profile;
    if (!matches.has(encoding)) matches.set(encoding, await headerMatches(encoding));
    const guess = guesses.find(({ name }) => (WINDOWS_TWINS[name] ?? encodingNamed(name)?.name) === encoding);
    // Statistics only tip the balance between readings that look equally like writing.
    const score = plausibility(new TextDecoder(encoding).decode(sample), profile) + (guess?.confidence ?? 0) / 2000;
    candidates.push({ encoding, score, matches: matches.get(encoding) ?? 0 });
  }
  return candidates.sort((one, other) => other.matches - one.matches || other.score - one.score);
}

const WINDOWS_TWINS: Record<string, string> = {
  'ISO-8859-2': 'windows-1250',
  'ISO-8859-7': 'windows-1253',
  'ISO-8859-8': 'windows-1255',
};

/** Any other reading of UTF-8 with a stray byte, or of two files joined, would garble the text that is sound. */
function isDamagedUtf8(sample: Buffer, best: Candidate): boolean {
  // The ideographic encodings spell valid UTF-8 by chance.
  if (isIdeographic(best.encoding) && best.score >= 1) return false;
  const text = sample.toString('utf8');
  const strays = text.match(/\ufffd/g)?.length ?? 0;
  const sound = text.match(/[^\p{ASCII}\ufffd]/gu)?.length ?? 0;
  const isSoundWord = (word: string) => !word.includes('\ufffd') && /[à-ÿ€–’]/.test(word);
  return sound >= strays || (best.encoding === 'windows-1252' && text.split('\n').some(isSoundWord));
}

function exampleIn(sample: Buffer, encoding: string): string {
  return new TextDecoder(encoding).decode(sample).split('\n', 3).join(' ');
}

async function decodesWhole(open: OpenBytes, encoding: string): Promise<boolean> {
  try {
    for await (const _text of decodeText(open, encoding));
    return true;
  } catch (error) {
    if (error instanceof NotText) return false;
    throw error;
  }
}
