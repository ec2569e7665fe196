import { createReadStream, fstatSync, openSync, renameSync, statSync } from 'node:fs';
import { text } from 'node:stream/consumers';

const ROTATE_AT_BYTES = 10 * 1024 * 1024;

/** The ways in which PostgreSQL, initdb, Temporal and the keeper begin a last word. */
const COMPLAINT = /(?:FATAL|PANIC|^Error|^panic|^(?:initdb: )?error):\s+(.+)/;

/** What PostgreSQL answers to our own readiness checks. */
const ROUTINE = /the database system is /;

/** Opens a server's log for one run. The caller closes `fd`. */
export function openLog(file: string): { fd: number; complaint(): Promise<string | undefined> } {
  const size = statSync(file, { throwIfNoEntry: false })?.size ?? 0;
  if (size > ROTATE_AT_BYTES) renameSync(file, `${file}.old`);
  const fd = openSync(file, 'a', 0o600);
  const start = fstatSync(fd).size;

  async function complaint(): Promise<string | undefined> {
    const output = await text(createReadStream(file, { start }));
    const lines = output.split('\n').filter((line) => line.trim() !== '' && !ROUTINE.test(line));
    const first = lines.map((line) => COMPLAINT.exec(line)?.[1]).find(Boolean);
    return (first ?? lines.at(-1))?.slice(0, 400);
  }
  return { fd, complaint };
}
