import { type PassThrough, Readable } from 'node:stream';
import yazl from 'yazl';
import { Refusal } from '../errors.ts';
import { columnName } from '../imports/read/xlsx/cells.ts';
import { DAY, EPOCH_1900, FALSE_LEAP_DAY, SHOWN_DIGITS } from '../imports/read/xlsx/spelling.ts';
import { magnitude, parseNumeral } from '../values/numerals.ts';
import { Unreadable } from '../values/unreadable.ts';

/** A number is decimal text with a point. Dates and times are ISO 8601; one with an offset is written as text. */
export type XlsxCell = null | string | boolean | { number: string } | { date: string } | { dateTime: string };

const MOST_ROWS = 1_048_576;
const MOST_COLUMNS = 16_384;
const MOST_CHARACTERS = 32_767;
const LONGEST_SHEET_NAME = 31;
const SMALLEST_MAGNITUDE = -306;
const PIECE_CHARACTERS = 64 * 1024;
/** Wide enough for a date and time, which would otherwise show as ####. */
const NARROWEST_COLUMN = 22;

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SHEET_PART = 'worksheets/sheet1.xml';

/** Indexes into `cellXfs` below. The text format keeps `0042` and `=1` as text when someone edits the cell. */
const STYLE = { general: 0, header: 1, text: 2, whole: 3, date: 4, seconds: 5, milliseconds: 6 };
const STYLES = `<styleSheet xmlns="${MAIN}">
<numFmts count="3"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/>
<numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/>
<numFmt numFmtId="166" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss.000"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="7">${cellFormat(0)}${cellFormat(49, 1)}${[49, 1, 164, 165, 166].map((id) => cellFormat(id)).join('')}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;

function cellFormat(format: number, font = 0): string {
  return `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
}

function relationships(targets: Record<string, string>): string {
  const entries = Object.entries(targets).map(
    ([type, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${entries.join('')}</Relationships>`;
}

function fixedParts(sheet: string): Record<string, string> {
  const override = (part: string, type: string) =>
    `<Override PartName="/xl/${part}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${override('workbook.xml', 'sheet.main')}${override(SHEET_PART, 'worksheet')}${override('styles.xml', 'styles')}</Types>`,
    '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews>
<sheets><sheet name="${escaped(sheetName(sheet))}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships({ worksheet: SHEET_PART, styles: 'styles.xml' }),
    'xl/styles.xml': STYLES,
  };
}

/** Excel will not open a workbook whose sheet has a name that it could not have given. It keeps History for itself. */
function sheetName(wanted: string): string {
  const name = wanted.slice(0, LONGEST_SHEET_NAME).replace(/[[\]:*?/\\\p{Cc}\p{Cs}]|^'|'$/gu, '_');
  return name.toLowerCase() === 'history' ? `${name}_` : name || 'Sheet1';
}

/** What XML cannot hold becomes `_xHHHH_`, and so does an underscore that could be taken for the start of that. */
function escaped(text: string): string {
  return text
    .replace(/_(?=x[\dA-Fa-f]{4})|[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, (character) => {
      return `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
    })
    .replace(/[&<>"\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function beyondExcel(message: string): Refusal {
  return new Refusal('tooLarge', 'too_large_for_xlsx', message);
}

function textCell(address: string, text: string, style = STYLE.text): string {
  if (text.length > MOST_CHARACTERS) {
    throw beyondExcel(
      `Cell ${address} has ${text.length} characters, and Excel holds ${MOST_CHARACTERS} in a cell. Export as CSV.`,
    );
  }
  return `<c r="${address}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escaped(text)}</t></is></c>`;
}

function valueCell(address: string, value: number, style: number): string {
  return `<c r="${address}" s="${style}"><v>${value}</v></c>`;
}

function numberCell(address: string, text: string): string {
  const numeral = parseNumeral(text, {});
  if (numeral instanceof Unreadable || Number.isNaN(Number(text))) return textCell(address, text);
  const size = magnitude(numeral);
  const isExact = numeral.digits.length <= SHOWN_DIGITS && size <= SHOWN_DIGITS && size >= SMALLEST_MAGNITUDE;
  if (!isExact) return textCell(address, text);
  // The general format would show a long whole number as 1.23457E+11.
  return valueCell(address, Number(text), numeral.exponent >= 0 ? STYLE.whole : STYLE.general);
}

function momentCell(address: string, text: string): string {
  const [, day, time, fraction] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(\.\d{1,3})?0*)?$/.exec(text) ?? [];
  const moment = new Date(`${day}T${time ?? '00:00'}${fraction ?? ''}Z`);
  const serial = (moment.getTime() - EPOCH_1900) / DAY;
  // Spreadsheet programs disagree about the days before March 1900, and Date turns 30 February into March.
  if (!(serial >= FALSE_LEAP_DAY + 1) || moment.toISOString().slice(0, 10) !== day) return textCell(address, text);
  if (time === undefined) return valueCell(address, serial, STYLE.date);
  return valueCell(address, serial, moment.getUTCMilliseconds() === 0 ? STYLE.seconds : STYLE.milliseconds);
}

function cellXml(address: string, cell: XlsxCell): string {
  if (cell === null || cell === '') return '';
  if (typeof cell === 'string') return textCell(address, cell);
  if (typeof cell === 'boolean') return `<c r="${address}" t="b"><v>${Number(cell)}</v></c>`;
  if ('number' in cell) return numberCell(address, cell.number);
  return momentCell(address, 'date' in cell ? cell.date : cell.dateTime);
}

function rowXml<Cell>(row: number, cells: Cell[], write: (address: string, cell: Cell) => string): string {
  if (row > MOST_ROWS) {
    throw beyondExcel(
      `Excel holds ${MOST_ROWS - 1} rows under a header. Export fewer with a filter, or export as CSV.`,
    );
  }
  if (cells.length > MOST_COLUMNS) throw beyondExcel(`Excel holds ${MOST_COLUMNS} columns. Export as CSV.`);
  return `<row r="${row}">${cells.map((cell, column) => write(columnName(column) + row, cell)).join('')}</row>`;
}

async function* sheetXml(header: string[], pages: AsyncIterable<XlsxCell[][]>): AsyncIterable<string> {
  const widths = header.map((name, index) => {
    const width = Math.min(Math.max(name.length + 2, NARROWEST_COLUMN), 60);
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`;
  });
  let xml = `${DECLARATION}<worksheet xmlns="${MAIN}"><sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
${widths.length > 0 ? `<cols>${widths.join('')}</cols>` : ''}<sheetData>`;
  xml += rowXml(1, header, (address, name) => textCell(address, name, STYLE.header));
  let row = 1;
  for await (const page of pages) {
    for (const cells of page) {
      xml += rowXml(++row, cells, cellXml);
      if (xml.length < PIECE_CHARACTERS) continue;
      yield xml;
      xml = '';
    }
  }
  yield `${xml}</sheetData></worksheet>`;
}

/** A workbook of one sheet. Pages are asked for only as fast as the bytes are taken. */
export async function* writeWorkbook(
  { sheet, header }: { sheet: string; header: string[] },
  pages: AsyncIterable<XlsxCell[][]>,
): AsyncIterable<Uint8Array> {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as PassThrough;
  const rows = Readable.from(sheetXml(header, pages), { objectMode: false });
  const closed = new Promise((resolve) => rows.once('close', resolve));
  // yazl passes on neither a failure nor an early end.
  rows.on('error', (error) => output.destroy(error));
  zip.on('error', (error) => output.destroy(error));

  for (const [part, xml] of Object.entries(fixedParts(sheet))) zip.addBuffer(Buffer.from(DECLARATION + xml), part);
  zip.addReadStream(rows, `xl/${SHEET_PART}`);
  zip.end();
  try {
    yield* output;
  } finally {
    // The source may hold a cursor, which has to be released before the caller goes on.
    rows.destroy();
    await closed;
  }
}
