import pg from 'pg';
import { type Session, tableIn } from '../db/session.ts';

/** Binary COPY starts with a signature, flags and an empty extension. Its row starts with a count and a length. */
const BYTES_BEFORE_DATA = 11 + 4 + 4 + 2 + 4;

/**
 * Through COPY, because the driver takes a query's result only as text, and hexadecimal costs more than parsing the file.
 * pg-copy-streams would take over the socket; this way the driver still deals with every failure.
 */
export function readChunk(session: Session, file: number, position: number): Promise<Buffer | undefined> {
  const [id, place] = [file, position].map((number) => pg.escapeLiteral(String(number)));
  const select = `select data from ${tableIn(session, '_file_chunks')} where file = ${id} and position = ${place}`;
  return new Promise((resolve, reject) => {
    const parts: Buffer[] = [];
    const query = new pg.Query(`copy (${select}) to stdout (format binary)`, (error) =>
      error ? reject(error) : resolve(onlyValueIn(parts)),
    );
    // The driver fills the same buffer again.
    const handleCopyData = ({ chunk }: { chunk: Buffer }) => parts.push(Buffer.from(chunk));
    session.client.query(Object.assign(query, { handleCopyData }));
  });
}

/** PostgreSQL sends each row as one message, the first with the header before it, and the trailer as another. */
function onlyValueIn([first, trailer]: Buffer[]): Buffer | undefined {
  return trailer && first?.subarray(BYTES_BEFORE_DATA);
}
