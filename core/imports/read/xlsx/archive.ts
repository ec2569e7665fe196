import { pipeline, Readable } from 'node:stream';
import { crc32, createInflateRaw } from 'node:zlib';
import yauzl from 'yauzl';
import { badFile, Refusal } from '../../../errors.ts';
import { type Limits, settingOf } from '../../../limits.ts';
import type { FileSource } from '../records.ts';
import { damaged } from './refusals.ts';

/** One pass over a zip. Part names have no leading slash, and their letter case does not matter. */
export interface Archive {
  limits: Limits;
  has(part: string): boolean;
  /** A part's bytes, in pieces of at most `PIECE_BYTES`. */
  read(part: string): AsyncIterable<Uint8Array>;
  /** Counts bytes towards the limit on the unpacked size. */
  spend(bytes: number): void;
}

const PIECE_BYTES = 64 * 1024;
/** The list of entries is held in memory. This is room for about 100,000. */
const DIRECTORY_BYTES = 8 * 1024 ** 2;
const ENTRY_HEADER_BYTES = 46;
const DEFLATED = 8;

/** Marks an outage of the file's store, which must be retried rather than blamed on the file. */
class SourceFailure extends Error {}

async function* bytesOf(source: FileSource, start: number, end: number): AsyncIterable<Uint8Array> {
  try {
    for await (const chunk of source.range(start, end)) {
      for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield chunk.subarray(at, at + PIECE_BYTES);
    }
  } catch (cause) {
    throw new SourceFailure('The file could not be fetched.', { cause });
  }
}

function explained(error: unknown): unknown {
  if (error instanceof SourceFailure) return error.cause;
  return error instanceof Refusal ? error : damaged(error instanceof Error ? error.message : String(error));
}

class SourceReader extends yauzl.RandomAccessReader {
  readonly #source: FileSource;

  constructor(source: FileSource) {
    super();
    this.#source = source;
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(bytesOf(this.#source, start, end), { objectMode: false });
  }
}

async function listEntries(zip: yauzl.ZipFile): Promise<Map<string, yauzl.Entry>> {
  const entries = new Map<string, yauzl.Entry>();
  let size = 0;
  for await (const entry of zip.eachEntry()) {
    size += ENTRY_HEADER_BYTES + entry.fileNameLength + entry.extraFieldLength + entry.fileCommentLength;
    if (size > DIRECTORY_BYTES) throw badFile('The zip holds too many files to be a workbook. Upload one sheet alone.');
    entries.set(entry.fileNameRaw.toString().replaceAll('\\', '/').replace(/^\//, '').toLowerCase(), entry);
  }
  return entries;
}

/** yauzl's own streams neither end when they are destroyed nor check the checksum, so it only finds the data. */
async function* unpack(source: FileSource, zip: yauzl.ZipFile, entry: yauzl.Entry): AsyncIterable<Uint8Array> {
  if (entry.isEncrypted()) throw badFile('The file is protected by a password. Save it without one, and upload that.');
  if (!entry.canDecodeFileData()) throw damaged(`unknown compression method ${entry.compressionMethod}`);
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  const packed = bytesOf(source, fileDataStart, fileDataStart + entry.compressedSize);
  // A failure anywhere in the pipeline reaches the loop below through its last stream.
  const pieces: AsyncIterable<Uint8Array> =
    entry.compressionMethod === DEFLATED
      ? pipeline(packed, createInflateRaw({ chunkSize: PIECE_BYTES }), () => {})
      : packed;
  let checksum = 0;
  for await (const piece of pieces) {
    checksum = crc32(piece, checksum);
    for (let at = 0; at < piece.length; at += PIECE_BYTES) yield piece.subarray(at, at + PIECE_BYTES);
  }
  if (checksum !== entry.crc32) throw damaged('a checksum does not match');
}

async function openZip(source: FileSource) {
  try {
    const zip = await yauzl.fromRandomAccessReaderPromise(new SourceReader(source), source.size, {
      autoClose: false,
      // Names never become paths, so an odd one need not refuse the file.
      decodeStrings: false,
    });
    return { zip, entries: await listEntries(zip) };
  } catch (error) {
    throw explained(error);
  }
}

export async function openArchive(source: FileSource, limits: Limits): Promise<Archive> {
  const { zip, entries } = await openZip(source);
  let spent = 0;

  function needRoom(bytes: number): void {
    if (spent + bytes <= limits.unpackedBytes) return;
    throw badFile(
      `The workbook unpacks to more than the limit of ${limits.unpackedBytes} bytes. ` +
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
    try {
      for await (const piece of unpack(source, zip, entry)) {
        spend(piece.length);
        yield piece;
      }
    } catch (error) {
      throw explained(error);
    }
  }

  return { limits, read, spend, has: (part) => entries.has(part.toLowerCase()) };
}
