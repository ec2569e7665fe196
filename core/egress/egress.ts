import { lookup } from 'node:dns';
import http from 'node:http';
import https from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { Refusal } from '../errors.ts';
import { guardFor } from './addresses.ts';

/** Shorter than servers commonly keep an idle connection. */
const IDLE_MILLISECONDS = 4000;

export interface Outbound {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body?: string | Uint8Array;
  milliseconds: number;
  /** Of the answer's body. The rest is not read. */
  mostBytes: number;
}

export interface Reply {
  status: number;
  headers: http.IncomingHttpHeaders;
  body: Buffer;
  isCut: boolean;
}

/** No answer came. */
export class Unanswered extends Refusal {
  /** The server had closed a kept connection, most likely before it saw the request. */
  isStaleConnection = false;

  constructor(code: string, message: string) {
    super('unavailable', code, message);
  }
}

function barred(host: string): Unanswered {
  const message = `${host} is a private or reserved address. The operator can allow it in MILLRACE_EGRESS_ALLOW.`;
  return new Unanswered('egress_refused', message);
}

/** Only http and https. */
export function httpUrl(text: string): URL | undefined {
  const url = URL.parse(text);
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}

/** The one way out for requests whose address a tenant chooses. It follows no redirect and uses no proxy. */
export class Egress {
  readonly #mayReach: ReturnType<typeof guardFor>;
  readonly #agents: { plain: http.Agent; secure: https.Agent };

  constructor(allowed: readonly string[]) {
    this.#mayReach = guardFor(allowed);
    // The address that is checked is the one that is dialled, so a name cannot change its answer in between.
    const guarded: LookupFunction = (host, options, done) =>
      lookup(host, { ...options, all: true }, (error, addresses) => {
        const usable = error ? [] : addresses.filter(({ address }) => this.#mayReach(host, address));
        if (!usable[0]) done(error ?? barred(host), []);
        else if (options.all) done(null, usable);
        else done(null, usable[0].address, usable[0].family);
      });
    const options = { keepAlive: true, timeout: IDLE_MILLISECONDS, lookup: guarded };
    this.#agents = { plain: new http.Agent(options), secure: new https.Agent(options) };
  }

  /** Rejects with `Unanswered`, unless `signal` aborts. */
  send(outbound: Outbound, signal?: AbortSignal): Promise<Reply> {
    const { url, method, headers, body, milliseconds, mostBytes } = outbound;
    const { promise, resolve, reject } = Promise.withResolvers<Reply>();
    const host = url.hostname.replace(/^\[|\]$/g, '');
    // Node looks up no host that is an address already.
    if (isIP(host) && !this.#mayReach(host, host)) return Promise.reject(barred(host));
    const [client, agent] = url.protocol === 'https:' ? [https, this.#agents.secure] : [http, this.#agents.plain];
    const request = client.request(url, { method, headers, agent });
    const fail = (error: unknown) => {
      reject(error);
      request.destroy();
    };
    const broke = (error: NodeJS.ErrnoException, isStaleConnection = false) => {
      const unanswered = new Unanswered(
        'http_failed',
        `The request to ${url.host} failed: ${error.code ?? error.message}.`,
      );
      fail(error instanceof Unanswered ? error : Object.assign(unanswered, { isStaleConnection }));
    };
    request.on('error', (error: NodeJS.ErrnoException) =>
      broke(error, request.reusedSocket && error.code === 'ECONNRESET'),
    );
    request.on('response', (response) => {
      const chunks: Buffer[] = [];
      let size = 0;
      const done = () => {
        const kept = Buffer.concat(chunks, Math.min(size, mostBytes));
        resolve({ status: response.statusCode ?? 0, headers: response.headers, body: kept, isCut: size > mostBytes });
      };
      response.on('error', broke).on('end', done);
      response.on('data', (chunk: Buffer) => {
        chunks.push(chunk);
        size += chunk.length;
        if (size <= mostBytes) return;
        done();
        request.destroy();
      });
    });
    request.end(body);
    const late = () =>
      fail(new Unanswered('http_timeout', `${url.host} did not answer within ${milliseconds / 1000} s.`));
    const timer = setTimeout(late, milliseconds);
    const abort = () => fail(signal?.reason);
    signal?.addEventListener('abort', abort);
    if (signal?.aborted) abort();
    return promise.finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    });
  }

  close(): void {
    for (const agent of Object.values(this.#agents)) agent.destroy();
  }
}
