export const ZERO = 0x30;

export function isDigit(code: number): boolean {
  return code >= ZERO && code <= 0x39;
}

export function isVisibleAscii(code: number): boolean {
  return code > 0x20 && code < 0x7f;
}

/** What `String.trim` removes, except line breaks: tabs, and the non-breaking, thin and wide spaces too. */
export function isSpace(code: number): boolean {
  if (code < 0xa0) return code === 0x20 || code === 0x09 || code === 0x0b || code === 0x0c;
  return (
    code === 0xa0 ||
    code === 0x1680 ||
    (code >= 0x2000 && code <= 0x200a) ||
    code === 0x202f ||
    code === 0x205f ||
    code === 0x3000 ||
    code === 0xfeff
  );
}

/** The index after the run of digits that starts at `from`. */
export function endOfDigits(text: string, from: number): number {
  let end = from;
  while (end < text.length && isDigit(text.charCodeAt(end))) end++;
  return end;
}

/** The number that the digits from `start` up to `end` spell, or -1 if there is anything else. */
export function numberAt(text: string, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at);
    if (!isDigit(code)) return -1;
    number = number * 10 + code - ZERO;
  }
  return number;
}

/** A loop, because `/0+$/` takes quadratic time on a long run of zeros that does not end the text. */
export function withoutTrailingZeros(digits: string): string {
  let end = digits.length;
  while (end > 0 && digits.charCodeAt(end - 1) === ZERO) end--;
  return digits.slice(0, end);
}
