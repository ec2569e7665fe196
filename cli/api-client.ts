import { once } from 'node:events';
import { existsSync } from 'node:fs';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { CommandError } from './command-error.ts';
import type { ClientFlags } from './flags.ts';
import { readServerFile } from './server-file.ts';
import { remark } from './terminal.ts';

export interface Server {
  url: string;
  /** Asked for each request, because a data folder's server makes new tokens when it starts again. */
  token(): Promise<string> | string;
  signal: AbortSignal;
}

/** The server did not answer, or said that it cannot just now. */
export class Unreachable extends CommandError {}

interface Sending {
  body?: Readable | object;
  headers?: Record<string, string | number | undefined>;
}

/** `node:http` rather than `fetch`, which would time out on a quiet event stream or a slow answer to an upload. */
export async function send(
  { url, token, signal }: Server,
  method: string,
  path: string,
  sending: Sending = {},
): Promise<IncomingMessage> {
  const { body } = sending;
  const given = Object.entries(sending.headers ?? {}).filter(([, value]) => value !== undefined);
  const headers = { Authorization: `Bearer ${await token()}`, ...Object.fromEntries(given) };
  let response: IncomingMessage;
  try {
    const request = (url.startsWith('https:') ? https : http).request(url.replace(/\/+$/, '') + path, {
      method,
      headers,
      signal,
    });
    request.on('error', () => {});
    if (body && 'pipe' in body) body.on('error', (error) => request.destroy(error)).pipe(request);
    else request.end(body && JSON.stringify(body));
    [response] = await once(request, 'response');
  } catch (error) {
    throw new Unreachable(`Cannot reach ${url}: ${(error as Error).message || (error as NodeJS.ErrnoException).code}.`);
  }
  const status = response.statusCode ?? 500;
  if (status < 300) return response;
  const isProblem = response.headers['content-type']?.startsWith('application/problem+json');
  const detail = isProblem
    ? JSON.parse(await text(response)).detail
    : `${url} answered ${status}. Is it a Millrace server?`;
  throw status > 500 ? new Unreachable(detail) : new CommandError(detail);
}

export async function call<T>(server: Server, method: string, path: string, sending?: Sending): Promise<T> {
  return JSON.parse(await text(await send(server, method, path, sending)));
}

export async function* events<T>(server: Server, path: string): AsyncGenerator<T> {
  const response = await send(server, 'GET', path);
  try {
    for await (const line of createInterface(response)) if (line.startsWith('data: ')) yield JSON.parse(line.slice(6));
  } catch {
    // A stream that breaks has ended like any other. The caller knows whether it has heard enough.
  }
}

function localToken(tokens: Record<string, string>, tenant: string | undefined): string {
  const names = Object.keys(tokens);
  const token = tenant ? tokens[tenant] : names.length === 1 ? Object.values(tokens)[0] : undefined;
  if (!token) throw new CommandError(`Choose a tenant with --tenant (${names.join(', ')}), or pass --token.`);
  return token;
}

/** Runs `work` against `--url`, else the data folder's server, else one that is started for the purpose. */
export async function withServer<T>(
  flags: ClientFlags,
  signal: AbortSignal,
  work: (server: Server) => Promise<T>,
): Promise<T> {
  const running = await readServerFile(flags.dataDir);
  const url = flags.url ?? running?.url;
  const token = async () => {
    if (flags.token) return flags.token;
    const server = await readServerFile(flags.dataDir);
    if (!server || (running && server.url !== running.url))
      throw new Unreachable(`The server on ${flags.dataDir} has stopped.`);
    return localToken(server.tokens, flags.tenant);
  };
  if (url) {
    // The data folder's tokens go to its own server and to no other.
    const isLocal = running && url.replace('localhost', '127.0.0.1').replace(/\/+$/, '') === running.url;
    if (!flags.token && !isLocal) throw new CommandError('--url needs --token. POST /api/login gives you one.');
    return work({ url, token, signal });
  }
  remark(`No server runs on ${flags.dataDir}, so this command starts one, and holds the folder until it ends.`);
  const { withNode } = await import('./node/node.ts');
  const options = { ...flags, role: 'serve', host: '127.0.0.1', port: 0, print: remark, signal } as const;
  return withNode(options, (node) => work({ url: node.url ?? '', token, signal }));
}

/** For a command about what is stored already, which must not make a new database in whatever folder it is run from. */
export async function withExistingServer<T>(
  flags: ClientFlags,
  signal: AbortSignal,
  work: (server: Server) => Promise<T>,
): Promise<T> {
  if (flags.url || process.env.DATABASE_URL || existsSync(flags.dataDir)) return withServer(flags, signal, work);
  throw new CommandError(`There is no data folder ${flags.dataDir}. Name it with --data-dir, or a server with --url.`);
}
