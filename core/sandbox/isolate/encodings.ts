// An isolate has none of the web's ways between text and bytes.
const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const CHUNK = 8192;

/** A whole UTF-8 sequence in the first group, or else as much of a broken one as one U+FFFD stands for. */
const TAIL = '[\\x80-\\xbf]';
const START_OF_3 = `(?:\\xe0[\\xa0-\\xbf]|\\xed[\\x80-\\x9f]|[\\xe1-\\xec\\xee\\xef]${TAIL})`;
const START_OF_4 = `(?:\\xf0[\\x90-\\xbf]|\\xf4[\\x80-\\x8f]|[\\xf1-\\xf3]${TAIL})`;
const SEQUENCE = `([\\xc2-\\xdf]${TAIL}|${START_OF_3}${TAIL}|${START_OF_4}${TAIL}{2})|${START_OF_3}|${START_OF_4}${TAIL}?|[\\x80-\\xff]`;

function charactersOf(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += CHUNK) text += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
  return text;
}

function bytesOf(characters: string): Uint8Array {
  return new Uint8Array(characters.length).map((_, at) => characters.charCodeAt(at));
}

class TextEncoder {
  encode(text: unknown = ''): Uint8Array {
    return bytesOf(unescape(encodeURIComponent(String(text).toWellFormed())));
  }
}

class TextDecoder {
  constructor(encoding = 'utf-8') {
    if (!/^utf-?8$/i.test(encoding)) throw new RangeError(`TextDecoder reads only UTF-8, not ${encoding}.`);
  }

  decode(bytes: unknown = new Uint8Array()): string {
    if (!(bytes instanceof Uint8Array)) throw new TypeError('TextDecoder.decode needs a Uint8Array.');
    return charactersOf(bytes)
      .replace(new RegExp(SEQUENCE, 'g'), (_, whole) => (whole ? decodeURIComponent(escape(whole)) : '\uFFFD'))
      .replace(/^\uFEFF/, '');
  }
}

/** Cuts a run of `from`-bit numbers into `to`-bit ones. The last is filled up with zeros. */
function regroup(numbers: Uint8Array, from: number, to: number): Uint8Array {
  const result = new Uint8Array(Math.ceil((numbers.length * from) / to));
  let [pending, bits, at] = [0, 0, 0];
  for (const number of numbers) {
    pending = (pending << from) | number;
    for (bits += from; bits >= to; pending &= (1 << bits) - 1) {
      bits -= to;
      result[at++] = pending >> bits;
    }
  }
  if (bits > 0) result[at] = pending << (to - bits);
  return result;
}

function btoa(given: unknown): string {
  const text = given instanceof Uint8Array ? charactersOf(given) : String(given);
  if (/[\u0100-\uffff]/.test(text)) throw new TypeError('btoa needs bytes. Give it new TextEncoder().encode(text).');
  const digits = charactersOf(regroup(bytesOf(text), 8, 6).map((digit) => DIGITS.charCodeAt(digit)));
  return digits.padEnd(Math.ceil(digits.length / 4) * 4, '=');
}

function atob(given: unknown): string {
  const text = String(given).replace(/\s/g, '');
  const digits = text.length % 4 === 0 ? text.replace(/==?$/, '') : text;
  if (digits.length % 4 === 1 || /[^A-Za-z0-9+/]/.test(digits)) throw new TypeError('atob needs base64 text.');
  const numbers = new Uint8Array(digits.length).map((_, at) => DIGITS.indexOf(digits.charAt(at)));
  return charactersOf(regroup(numbers, 6, 8).subarray(0, Math.floor((digits.length * 6) / 8)));
}

export const ENCODINGS = { TextEncoder, TextDecoder, btoa, atob };
