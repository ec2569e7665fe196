import type { Entry } from 'yauzl';
import { badFile } from '../../../errors.ts';
import { type Limits, settingOf } from '../../../limits.ts';
import { counted } from '../../../values/wording.ts';
import type { FileSource } from '../records.ts';
import { openZip, type Zip } from '../zip.ts';
import { damaged } from './refusals.ts';

/** One pass over a zip. Part names have no leading slash, and their letter case does not matter. */
export interface Archive {
  limits: Limits;
  has(part: string): boolean;
  /** A part's bytes, in pieces of at most 64 KB. */
  read(part: string): AsyncIterable<Uint8Array>;
  /** Counts bytes towards the limit on the unpacked size. */
  spend(bytes: number): void;
}

/** The list of entries is held in memory. This is room for about 100,000. */
const DIRECTORY_BYTES = 8 * 1024 ** 2;
const ENTRY_HEADER_BYTES = 46;

async function listEntries(zip: Zip): Promise<Map<string, Entry>> {
  const entries = new Map<string, Entry>();
  let size = 0;
  for await (const entry of zip.entries()) {
    size += ENTRY_HEADER_BYTES + entry.fileNameLength + entry.extraFieldLength + entry.fileCommentLength;
    if (size > DIRECTORY_BYTES) throw badFile('The zip holds too many files to be a workbook. Upload one sheet alone.');
    entries.set(entry.fileNameRaw.toString().replaceAll('\\', '/').replace(/^\//, '').toLowerCase(), entry);
  }
  return entries;
}

export async function openArchive(source: FileSource, limits: Limits): Promise<Archive> {
  const zip = await openZip(source, { refuse: damaged, validateEntrySizes: true });
  const entries = await listEntries(zip);
  let spent = 0;

  function needRoom(bytes: number): void {
    if (spent + bytes <= limits.unpackedBytes) return;
    throw badFile(
      `The workbook unpacks to more than the limit of ${counted(limits.unpackedBytes, 'byte')}. ` +
        `Split it, or raise ${settingOf('unpackedBytes')}.`,
    );
  }

  function spend(bytes: number): void {
    needRoom(bytes);
    spent += bytes;
  }

  async function* read(part: string) {
    const entry = entries.get(part.toLowerCase());
    if (!entry) throw damaged(`${part} is missing`);
    // The stated size only makes the refusal quicker: it may be false.
    needRoom(entry.uncompressedSize);
    if (entry.isEncrypted())
      throw badFile('The file is protected by a password. Save it without one, and upload that.');
    if (!entry.canDecodeFileData()) throw damaged(`unknown compression method ${entry.compressionMethod}`);
    for await (const piece of zip.unpack(entry)) {
      spend(piece.length);
      yield piece;
    }
  }

  return { limits, read, spend, has: (part) => entries.has(part.toLowerCase()) };
}
