import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';
import { detectWorkbook, readWorkbook } from '../../core/imports/read/xlsx/workbook.ts';
import { limitsFrom } from '../../core/limits.ts';

export function zipOf(parts, options = {}) {
  const zip = new yazl.ZipFile();
  for (const [name, content] of Object.entries(parts)) {
    zip.addBuffer(Buffer.from(content), name, { mtime: new Date(2024, 0, 1), ...options });
  }
  zip.end();
  return buffer(zip.outputStream);
}

const relationships = (targets) =>
  `<Relationships>${targets
    .map(
      ([type, target], index) =>
        `<Relationship Id="r${index}" Type="http://purl.oclc.org/ooxml/officeDocument/relationships/${type}" Target="${target}"/>`,
    )
    .join('')}</Relationships>`;

/** `sheets` has the XML of rows by name. Style 1 is the first of `formats`, each a code or a built-in number. */
export function partsOf(sheets, { strings = [], formats = [], hidden = [], is1904 = false } = {}) {
  const names = Object.keys(sheets);
  const tabs = names.map(
    (name, index) => `<sheet name="${name}" rel:id="r${index}"${hidden.includes(name) ? ' state="hidden"' : ''}/>`,
  );
  const codes = formats.map((code, index) =>
    typeof code === 'string' ? `<numFmt numFmtId="${164 + index}" formatCode='${code}'/>` : '',
  );
  const styles = formats.map((code, index) => `<xf numFmtId="${typeof code === 'string' ? 164 + index : code}"/>`);
  return {
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook xmlns:rel="urn:r"><workbookPr date1904="${is1904}"/><sheets>${tabs.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships([
      ...names.map((_, index) => ['worksheet', `sheet${index}.xml`]),
      ['styles', '/xl/styles.xml'],
      ['sharedStrings', '../xl/Strings.xml'],
    ]),
    'xl/styles.xml': `<styleSheet><numFmts>${codes.join('')}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/>${styles.join('')}</cellXfs></styleSheet>`,
    'xl/strings.xml': `<sst>${strings.map((item) => `<si>${item}</si>`).join('')}</sst>`,
    ...Object.fromEntries(
      names.map((name, index) => [
        `xl/sheet${index}.xml`,
        `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`,
      ]),
    ),
  };
}

export const workbookOf = (rows, options) => zipOf(partsOf({ Data: rows }, options));
export const row = (...cells) => `<row>${cells.join('')}</row>`;
export const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
export const number = (value, style = 0) => `<c s="${style}"><v>${value}</v></c>`;
export const typed = (type, value) => `<c t="${type}"><v>${value}</v></c>`;

export function sourceOf(bytes, chunkSize = 1024 ** 2) {
  async function* range(start, end) {
    for (let at = start; at < end; at += chunkSize) yield bytes.subarray(at, Math.min(at + chunkSize, end));
  }
  return { size: bytes.length, range, open: () => range(0, bytes.length) };
}

export const LIMITS = limitsFrom({});

export async function detect(file, sheet) {
  return detectWorkbook(sourceOf(await file), { sheet, limits: LIMITS });
}

/** Undefined if the file is no workbook. */
export async function recordsOf(file, { sheet, chunkSize, decimalSeparator, ...changedLimits } = {}) {
  const source = sourceOf(await file, chunkSize);
  const limits = { ...LIMITS, ...changedLimits };
  const found = await detectWorkbook(source, { sheet, limits });
  if (!found) return undefined;
  return (await Array.fromAsync(readWorkbook(source, { ...found.format, decimalSeparator }, limits))).flat();
}

export async function cellsOf(file, options) {
  return (await recordsOf(file, options)).map((record) => record.cells);
}
