import { badFile, Refusal } from '../../../errors.ts';
import type { Limits } from '../../../limits.ts';
import type { DecimalMark } from '../../../values/numerals.ts';
import { quoted } from '../../../values/unreadable.ts';
import { counted } from '../../../values/wording.ts';
import type { FileRecord, FileSource } from '../records.ts';
import { type Archive, openArchive } from './archive.ts';
import { readCells } from './cells.ts';
import { readOutline, type Sheet } from './outline.ts';
import { damaged } from './refusals.ts';
import { rowsOf } from './rows.ts';
import { readSharedStrings } from './shared-strings.ts';
import { readStyles } from './styles.ts';

export interface XlsxFormat {
  kind: 'xlsx';
  /** The name of the sheet to read. */
  sheet: string;
  sheets: string[];
  /** The mark that number cells are spelt with, so that they agree with numbers in text cells. */
  decimalSeparator?: DecimalMark;
}

const MOST_SHEETS = 10_000;
const MOST_LISTED = 30;

function listed(sheets: Sheet[]): string {
  const names = sheets.slice(0, MOST_LISTED).map((sheet) => quoted(sheet.name));
  return names.join(', ') + (sheets.length > MOST_LISTED ? ` and ${sheets.length - MOST_LISTED} more` : '');
}

/** A name comes before a number, as sheets are often named after years. */
function sheetCalled(sheets: Sheet[], wanted: string): Sheet {
  const loosely = (name: string) => name.trim().toLowerCase();
  const sheet =
    sheets.find(({ name }) => name === wanted) ??
    sheets.find(({ name }) => loosely(name) === loosely(wanted)) ??
    (/^\d+$/.test(wanted) ? sheets[Number(wanted) - 1] : undefined);
  if (sheet) return sheet;
  throw badFile(
    `The workbook has no sheet ${quoted(wanted)}. Set sheet to one of ${listed(sheets)}, or to its number.`,
  );
}

async function hasContent(archive: Archive, sheet: Sheet): Promise<boolean> {
  try {
    for await (const _ of readCells(archive, sheet.part)) return true;
    return false;
  } catch (error) {
    // A fault matters only in the sheet that is imported, and reading that one reports it.
    if (error instanceof Refusal) return true;
    throw error;
  }
}

async function warningsAboutOthers(archive: Archive, sheets: Sheet[], chosen: Sheet): Promise<string[]> {
  const others: Sheet[] = [];
  for (const sheet of sheets) if (sheet !== chosen && (await hasContent(archive, sheet))) others.push(sheet);
  if (others.length === 0) return [];
  const advice = `Set sheet to import another that has content: ${listed(others)}.`;
  if (!(await hasContent(archive, chosen))) throw badFile(`The sheet ${quoted(chosen.name)} is empty. ${advice}`);
  return [`Only the sheet ${quoted(chosen.name)} is read. ${advice}`];
}

/** Undefined for a zip that is no workbook. `sheet` is a name, or a number from 1. */
export async function detectWorkbook(
  source: FileSource,
  { sheet, limits }: { sheet?: string; limits: Limits },
): Promise<{ format: XlsxFormat; warnings: string[] } | undefined> {
  const archive = await openArchive(source, limits);
  const sheets = (await readOutline(archive))?.sheets;
  if (!sheets) return undefined;
  if (sheets.length > MOST_SHEETS)
    throw badFile(`The workbook has over ${counted(MOST_SHEETS, 'sheet')}. Upload one alone.`);
  const first = sheets.find(({ isVisible }) => isVisible) ?? sheets[0];
  if (!first) throw badFile('The workbook has no sheet with cells. Upload one that has a header and rows.');

  const chosen = sheet === undefined ? first : sheetCalled(sheets, sheet);
  return {
    format: { kind: 'xlsx', sheet: chosen.name, sheets: sheets.map(({ name }) => name) },
    warnings: sheet === undefined ? await warningsAboutOthers(archive, sheets, chosen) : [],
  };
}

/** The rows of the sheet that have content. `line` is the row's number in the sheet. */
export async function* readWorkbook(
  source: FileSource,
  format: XlsxFormat,
  limits: Limits,
): AsyncIterable<FileRecord[]> {
  const archive = await openArchive(source, limits);
  const outline = await readOutline(archive);
  if (!outline) throw damaged('its list of sheets is missing');
  const sheet = sheetCalled(outline.sheets, format.sheet);
  const context = {
    styles: await readStyles(archive, outline.stylesPart),
    strings: await readSharedStrings(archive, outline.stringsPart),
    is1904: outline.is1904,
    decimalSeparator: format.decimalSeparator ?? '.',
  };
  yield* rowsOf(readCells(archive, sheet.part), context, limits);
}
