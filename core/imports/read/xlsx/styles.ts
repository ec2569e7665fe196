import type { Archive } from './archive.ts';
import { scanOutline } from './xml.ts';

/** What a number format says about the meaning of a number. */
export type Style = { kind: 'date' | 'time' | 'duration' } | { kind: 'number'; leastDigits: number; isText?: boolean };

export const GENERAL: Style = { kind: 'number', leastDigits: 1 };
const TEXT: Style = { kind: 'number', leastDigits: 1, isText: true };
const TEXT_FORMAT_ID = 49;

/** The formats that a file names by number alone, with the East Asian and Thai ones. */
const BUILT_IN = {
  date: [
    14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 77, 81,
  ],
  time: [18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80],
  duration: [46, 79],
};

/** Excel's own limit, which also keeps the patterns below quick. */
const LONGEST_CODE = 255;
/** Quoted and escaped text, padding, and brackets (colour, locale, condition) other than `[h]`, `[m]` and `[s]`. */
const DECORATION = /"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]|general|standard/g;

function styleOfCode(code: string): Style {
  const [section = ''] = code.slice(0, LONGEST_CODE).toLowerCase().replace(DECORATION, '').split(';');
  if (section === '@') return TEXT;
  if (/\[[hms]/.test(section)) return { kind: 'duration' };
  if (/[0#?]/.test(section.replace(/s[.,]0+/, 's'))) {
    return /^[0 ()-]+$/.test(section) ? { kind: 'number', leastDigits: section.replace(/[^0]/g, '').length } : GENERAL;
  }
  if (/[yd]|mmm/.test(section)) return { kind: 'date' };
  if (/[hs]/.test(section)) return { kind: 'time' };
  return section.includes('m') ? { kind: 'date' } : GENERAL;
}

function builtInStyle(id: number): Style {
  if (id === TEXT_FORMAT_ID) return TEXT;
  const kind = (['date', 'time', 'duration'] as const).find((each) => BUILT_IN[each].includes(id));
  return kind ? { kind } : GENERAL;
}

/** By the index that a cell's `s` gives. */
export async function readStyles(archive: Archive, part: string | undefined): Promise<Style[]> {
  if (part === undefined) return [];
  const custom = new Map<number, Style>();
  const formatIds: number[] = [];
  await scanOutline(archive, part, (name, { numFmtId = '0', formatCode = '' }, parent) => {
    if (name === 'numFmt' && parent === 'numFmts') custom.set(Number(numFmtId), styleOfCode(formatCode));
    if (name === 'xf' && parent === 'cellXfs') formatIds.push(Number(numFmtId));
  });
  return formatIds.map((id) => custom.get(id) ?? builtInStyle(id));
}
