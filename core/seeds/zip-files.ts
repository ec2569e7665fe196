import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import yauzl, { type Entry } from 'yauzl';
import { badFile, Refusal } from '../errors.ts';
import type { FileSource, OpenBytes } from '../imports/read/records.ts';
import { openZip, type Zip } from '../imports/read/zip.ts';
import { type Limits, settingOf } from '../limits.ts';
import { quoted } from '../values/unreadable.ts';
import { isHidden } from './seed-folder.ts';

const LONGEST_PATH_BYTES = 1000;
const UTF8_NAME = 0x800;
const FILE_TYPE = 0o170000;
const SYMBOLIC_LINK = 0o120000;

export interface ZippedFile {
  /** Reading fails as soon as there are more bytes than this. */
  size: number;
  open: OpenBytes;
}

function damaged(): Refusal {
  return badFile('The zip is damaged or cut short. Pack it and send it again.');
}

function encrypted(): Refusal {
  return badFile('The zip is encrypted. Pack it again without a password.');
}

function unreadable(cause: string): Refusal {
  return cause.includes('strong encryption') ? encrypted() : damaged();
}

/** The limits are checked against the stated sizes, so an entry is held to its own. */
async function* unpackStatedSize(zip: Zip, entry: Entry): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const piece of zip.unpack(entry)) {
    size += piece.length;
    if (size > entry.uncompressedSize) throw damaged();
    yield piece;
  }
  if (size < entry.uncompressedSize) throw damaged();
}

function pathOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: Entry): string {
  // macOS and Linux write names in UTF-8 without saying so.
  const flags = generalPurposeBitFlag | (isUtf8(fileNameRaw) ? UTF8_NAME : 0);
  const name = yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
  if (yauzl.validateFileName(name) !== null)
    throw badFile(`The zip's entry ${quoted(name)} leads outside the package. Paths must be relative, without "..".`);
  if (name.includes('\0') || Buffer.byteLength(name) > LONGEST_PATH_BYTES)
    throw badFile(`A name in the zip holds a NUL or is longer than ${LONGEST_PATH_BYTES} bytes. Rename that file.`);
  return posix.normalize(name).normalize('NFC');
}

function refuseUnreadable(entry: Entry, path: string): void {
  if (((entry.externalFileAttributes >>> 16) & FILE_TYPE) === SYMBOLIC_LINK)
    throw badFile(`The zip's entry ${quoted(path)} is a link. Pack the file itself, as millrace pack does.`);
  if (entry.isEncrypted()) throw encrypted();
  if (!entry.canDecodeFileData())
    throw badFile(`The zip's entry ${quoted(path)} is compressed in a way that Millrace cannot read. Use Deflate.`);
}

function refuseLargeContent(files: Map<string, ZippedFile>, limits: Limits): void {
  const past = (what: string, limit: keyof Limits) => {
    const message = `${what} unpacks to more than ${limits[limit].toLocaleString('en-US')} bytes, the limit that ${settingOf(limit)} sets.`;
    return new Refusal('tooLarge', 'file_too_large', message);
  };
  if (files.values().reduce((sum, { size }) => sum + size, 0) > limits.unpackedBytes)
    throw past('The zip', 'unpackedBytes');
  for (const [path, { size }] of files) if (size > limits.fileBytes) throw past(quoted(path), 'fileBytes');
}

/** The files of a zip by their paths, less the hidden ones. Nothing is unpacked until a file is opened. */
export async function listZipFiles(source: FileSource, limits: Limits): Promise<Map<string, ZippedFile>> {
  if (source.size === 0) throw badFile('The upload is empty. Send a zip, such as millrace pack makes.');
  if ((await buffer(source.range(0, 2))).toString('latin1') !== 'PK')
    throw badFile('The file is not a zip. Make one with millrace pack, or import a single file on its own.');
  const zip = await openZip(source, { refuse: unreadable, validateEntrySizes: false });
  if (zip.entryCount > limits.packageEntries) {
    const message = `The zip has more than ${limits.packageEntries.toLocaleString('en-US')} entries, the limit that ${settingOf('packageEntries')} sets.`;
    throw new Refusal('tooLarge', 'too_many_entries', message);
  }
  const files = new Map<string, ZippedFile>();
  for await (const entry of zip.entries()) {
    const path = pathOf(entry);
    if (path.endsWith('/') || path.split('/').some(isHidden)) continue;
    refuseUnreadable(entry, path);
    if (files.has(path)) throw badFile(`The zip holds ${quoted(path)} twice. Pack it again with one of them.`);
    files.set(path, { size: entry.uncompressedSize, open: () => unpackStatedSize(zip, entry) });
  }
  refuseLargeContent(files, limits);
  return files;
}
