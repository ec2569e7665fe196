import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** How other commands reach the Millrace that runs on a data folder. Only the folder's owner can read it. */
export interface ServerFile {
  pid: number;
  url: string;
  /** A token of each tenant's admin. */
  tokens: Record<string, string>;
  /** Only for the servers that are embedded. */
  databaseUrl?: string;
  temporalAddress?: string;
  temporalUi?: string;
}

function pathIn(dataDir: string): string {
  return join(dataDir, 'server.json');
}

export async function writeServerFile(dataDir: string, server: ServerFile): Promise<void> {
  const draft = `${pathIn(dataDir)}.${process.pid}`;
  await writeFile(draft, JSON.stringify(server), { mode: 0o600 });
  await rename(draft, pathIn(dataDir));
}

export function removeServerFile(dataDir: string): Promise<void> {
  return rm(pathIn(dataDir), { force: true });
}

/** Nothing where no server runs, also when a killed one left its file behind. */
export async function readServerFile(dataDir: string): Promise<ServerFile | undefined> {
  try {
    const server: ServerFile = JSON.parse(await readFile(pathIn(dataDir), 'utf8'));
    process.kill(server.pid, 0);
    await fetch(`${server.url}/healthz`, { signal: AbortSignal.timeout(10_000) });
    return server;
  } catch {
    return undefined;
  }
}
