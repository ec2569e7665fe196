export interface Encoding {
  /** As the Encoding Standard spells it. */
  name: string;
  /** How many bytes at the end begin a character that the next chunk has to finish. */
  unfinished(bytes: Uint8Array): number;
}

/** In the legacy encodings, a byte below this is never part of a longer character. */
export const LOWEST_TRAIL_BYTE = 0x30;

const doubleByte = unfinishedBy((lead) => (lead > 0x80 ? 2 : 1));

/** Every other encoding has one byte for each character. */
const MULTI_BYTE: Record<string, Encoding['unfinished']> = {
  'utf-8': unfinishedUtf8,
  'utf-16le': (bytes) => unfinishedUtf16(bytes, 1),
  'utf-16be': (bytes) => unfinishedUtf16(bytes, 0),
  gb18030: unfinishedBy((lead, next) => (lead <= 0x80 ? 1 : next <= 0x39 ? 4 : 2)),
  shift_jis: unfinishedBy((lead) => ((lead > 0x80 && lead < 0xa0) || lead >= 0xe0 ? 2 : 1)),
  'euc-jp': unfinishedBy((lead) => (lead === 0x8f ? 3 : lead > 0x80 ? 2 : 1)),
  'euc-kr': doubleByte,
  big5: doubleByte,
};

/** Names in common use that the standard does not list, without their dashes and underscores. */
const ALIASES: [RegExp, string][] = [
  [/^utf8(?:sig|bom)?$/, 'utf-8'],
  [/^utf16(le|be)?$/, 'utf-16$1'],
  [/^(?:cp|win|windows)(125\d|874)$/, 'windows-$1'],
  [/^(?:cp932|shiftjis)$/, 'shift_jis'],
  [/^(?:cp936|gbk|gb2312)$/, 'gb18030'],
  [/^latin9$/, 'iso-8859-15'],
  [/^(latin\d)$/, '$1'],
  [/^macroman$/, 'macintosh'],
];

export function encodingNamed(label: string): Encoding | undefined {
  const bare = label.toLowerCase().replace(/[\s_-]/g, '');
  const alias = ALIASES.find(([pattern]) => pattern.test(bare));
  try {
    const { encoding } = new TextDecoder(alias ? bare.replace(...alias) : label);
    const name = encoding === 'gbk' ? 'gb18030' : encoding;
    // Its bytes mean nothing without the escapes before them, so it cannot be read in pieces.
    return name === 'iso-2022-jp' ? undefined : { name, unfinished: MULTI_BYTE[name] ?? (() => 0) };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

export function unfinishedUtf8(bytes: Uint8Array): number {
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

/** A second byte can look like a first, so characters are counted off from the last byte that is surely neither. */
function unfinishedBy(lengthOf: (lead: number, next: number) => number): Encoding['unfinished'] {
  return (bytes) => {
    let at = bytes.findLastIndex((byte) => byte < LOWEST_TRAIL_BYTE) + 1;
    while (at < bytes.length) {
      const next = at + lengthOf(bytes[at] ?? 0, bytes[at + 1] ?? 0);
      if (next > bytes.length) break;
      at = next;
    }
    return bytes.length - at;
  };
}
