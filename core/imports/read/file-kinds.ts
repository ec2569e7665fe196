import { badFile } from '../../errors.ts';
import { leadingBytes, type OpenBytes } from './records.ts';

const SAVE = 'Save the table as CSV or .xlsx.';
const UNPACK = 'Unpack it, and import the files in it.';

/** A file's first bytes in hexadecimal, what such a file is, and what to do with it. */
const KINDS: [signature: RegExp, kind: string, advice: string][] = [
  [/^$/, 'empty', 'It has no header and no rows.'],
  [/^255044462d/, 'a PDF', SAVE],
  [
    /^d0cf11e0a1b11ae1/,
    'an old Excel workbook (.xls) or an encrypted one',
    'Save it as .xlsx without a password, or as CSV.',
  ],
  [
    /^504b0(?:304|506|708)/,
    'a zip archive or a document, not a table',
    `Import an .xlsx workbook or a CSV file as it is.`,
  ],
  [/^(?:89504e47|ffd8ff|474946383[79]61|49492a00|4d4d002a|52494646.{8}57454250|424d.{8}0{8})/, 'an image', SAVE],
  [
    /^(?:377abcaf271c|526172211a07|fd377a585a00|28b52ffd|425a683.314159|1f8b|.{514}7573746172(?:00|202000))/,
    'an archive',
    UNPACK,
  ],
  [/^(?:fffe0000|0000feff)/, 'UTF-32 text', 'Save it as UTF-8 CSV.'],
];

/** The same for text that is no table, by its first characters. A header such as `[sku],[name]` fits none. */
const TEXT_KINDS: typeof KINDS = [
  [
    /^(?:<!--.*?-->\s*)*<(?:!doctype html|html|head|body|meta|table|div|style)[\s>](?![,;|])/is,
    'a web page (HTML)',
    `If it shows the table, open it in a spreadsheet. ${SAVE}`,
  ],
  [/^<\?xml\s/, 'XML', SAVE],
  [/^(?:(?:\[\s*)*\{\s*"[^"\r\n]*"\s*:|\[\s*\[\s*["\d]|\[\s*"[^"\r\n]*"\s*,|(?:\[\s*\]|\{\s*\})\s*$)/, 'JSON', SAVE],
];

async function signatureOf(open: OpenBytes): Promise<string> {
  return (await leadingBytes(open, 512)).toString('hex');
}

export async function isGzip(open: OpenBytes): Promise<boolean> {
  return (await signatureOf(open)).startsWith('1f8b');
}

export async function isZip(open: OpenBytes): Promise<boolean> {
  return (await signatureOf(open)).startsWith('504b0304');
}

export async function refuseUnlessText(open: OpenBytes, subject: string): Promise<void> {
  const start = await signatureOf(open);
  const text = Buffer.from(start, 'hex')
    .toString(start.startsWith('fffe') ? 'utf16le' : 'utf8')
    .trimStart();
  const [, kind, advice] =
    KINDS.find(([signature]) => signature.test(start)) ?? TEXT_KINDS.find(([opening]) => opening.test(text)) ?? [];
  if (kind) throw badFile(`${subject} is ${kind}. ${advice}`);
}
