import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { crc32, createInflateRaw } from 'node:zlib';
import yauzl, { type Entry } from 'yauzl';
import { Refusal } from '../../errors.ts';
import type { FileSource } from './records.ts';

const PIECE_BYTES = 64 * 1024;

export interface Zip {
  entryCount: number;
  /** Can be gone through once. Names are left as bytes. */
  entries(): AsyncIterable<Entry>;
  /** An entry's bytes, in pieces of at most `PIECE_BYTES`. A wrong checksum fails after the last. */
  unpack(entry: Entry): AsyncIterable<Uint8Array>;
}

interface ZipOptions {
  /** Words the refusal of a zip whose bytes are wrong. */
  refuse(cause: string): Refusal;
  /** Whether listing fails at an uncompressed entry whose two stated sizes differ. */
  validateEntrySizes: boolean;
}

/** Marks an outage of the file's store, which must be retried rather than blamed on the file. */
class SourceFailure extends Error {}

function* piecesOf(chunk: Uint8Array): Iterable<Uint8Array> {
  for (let at = 0; at < chunk.length; at += PIECE_BYTES) yield chunk.subarray(at, at + PIECE_BYTES);
}

async function* bytesOf(source: FileSource, start: number, length: number): AsyncIterable<Uint8Array> {
  try {
    for await (const chunk of source.range(start, start + length)) yield* piecesOf(chunk);
  } catch (cause) {
    throw new SourceFailure('The file could not be fetched.', { cause });
  }
}

class SourceReader extends yauzl.RandomAccessReader {
  readonly #source: FileSource;

  constructor(source: FileSource) {
    super();
    this.#source = source;
  }

  override read(target: Buffer, offset: number, length: number, start: number, done: (error: Error | null) => void) {
    buffer(bytesOf(this.#source, start, length))
      .then((bytes) => {
        const got = bytes.copy(target, offset);
        if (got < length) throw new Error(`not enough bytes in the stream. expected ${length}. got only ${got}`);
        // yauzl parses inside `done`, and may throw there.
        done(null);
      })
      .catch(done);
  }
}

/** yauzl's own streams neither end when they are destroyed nor check the checksum, so it only finds the data. */
async function* unpack(source: FileSource, zip: yauzl.ZipFile, entry: Entry): AsyncIterable<Uint8Array> {
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  const packed = bytesOf(source, fileDataStart, entry.compressedSize);
  const isDeflated = entry.isCompressed() && entry.compressedSize > 0;
  // A failure anywhere in the pipeline reaches the loop below through its last stream.
  const chunks = isDeflated ? pipeline(packed, createInflateRaw({ chunkSize: PIECE_BYTES }), () => {}) : packed;
  let checksum = 0;
  for await (const chunk of chunks) {
    checksum = crc32(chunk, checksum);
    yield* piecesOf(chunk);
  }
  if (checksum !== entry.crc32) throw new Error('a checksum does not match');
}

/** The caller refuses encrypted entries and unknown compression, and limits how much is unpacked. */
export async function openZip(source: FileSource, { refuse, validateEntrySizes }: ZipOptions): Promise<Zip> {
  function fail(error: unknown): never {
    if (error instanceof SourceFailure) throw error.cause;
    throw error instanceof Refusal ? error : refuse(error instanceof Error ? error.message : String(error));
  }

  async function* explained<T>(items: () => AsyncIterable<T>): AsyncIterable<T> {
    try {
      yield* items();
    } catch (error) {
      fail(error);
    }
  }

  const options = { autoClose: false, decodeStrings: false, validateEntrySizes };
  const zip = await yauzl.fromRandomAccessReaderPromise(new SourceReader(source), source.size, options).catch(fail);
  return {
    entryCount: zip.entryCount,
    entries: () => explained(() => zip.eachEntry()),
    unpack: (entry) => explained(() => unpack(source, zip, entry)),
  };
}
