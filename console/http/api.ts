import { token } from './stored.ts';

export interface Problem {
  column: string | null;
  code: string;
  message: string;
}

export interface PageOf<T> {
  items: T[];
  total: number;
}

/** A problem document. Its status is 0 where no answer came. */
export class ApiError extends Error {
  readonly status: number;
  readonly code: string;
  readonly problems: Problem[];

  constructor(status: number, { code, detail, problems }: { code?: string; detail?: string; problems?: Problem[] }) {
    super(
      detail ?? (status ? `The server answered ${status}.` : 'The server cannot be reached. Check your connection.'),
    );
    this.status = status;
    this.code = code ?? 'unknown';
    this.problems = problems ?? [];
  }
}

/** A path whose inserted parts are encoded, as in path`/api/records/${model}`. */
export function path(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

/** Empty values are left out, and an object or a list is JSON. */
export function withQuery(start: string, query: object): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== null && value !== '');
  const pairs = given.map(([name, value]) => [name, typeof value === 'object' ? JSON.stringify(value) : String(value)]);
  return pairs.length > 0 ? `${start}?${new URLSearchParams(pairs)}` : start;
}

export interface Sending {
  /** A Blob goes as it is, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

let isRenewing = false;

/** For a request that ends the login and answers with a new one. Other requests may hear of the end before it does. */
export async function renewLogin(request: () => Promise<{ token: string }>): Promise<void> {
  isRenewing = true;
  try {
    token.set((await request()).token);
  } finally {
    isRenewing = false;
  }
}

/** Throws an ApiError unless the answer is 2xx. A login that has ended leads back to the login page. */
export async function send(method: string, url: string, { body, headers, signal }: Sending = {}): Promise<Response> {
  const login = token.get();
  const response = await fetch(url, {
    method,
    signal,
    body: body === undefined || body instanceof Blob ? body : JSON.stringify(body),
    headers: { ...(login && { Authorization: `Bearer ${login}` }), ...headers },
  }).catch((error: unknown) => {
    throw signal?.aborted ? error : new ApiError(0, {});
  });
  if (response.ok) return response;
  const error = new ApiError(response.status, await response.json().catch(() => ({})));
  const isOver = error.code === 'unauthenticated' || error.code.startsWith('account_');
  if (isOver && !isRenewing && token.get() === login) token.set(null);
  throw error;
}

async function json<T>(answer: Promise<Response>): Promise<T> {
  const response = await answer;
  return response.status === 204 ? (undefined as T) : response.json();
}

export const api = {
  get: <T>(url: string, signal?: AbortSignal) => json<T>(send('GET', url, { signal })),
  post: <T>(url: string, body: unknown = {}, more?: Sending) => json<T>(send('POST', url, { ...more, body })),
  patch: <T>(url: string, body: unknown) => json<T>(send('PATCH', url, { body })),
  delete: <T>(url: string) => json<T>(send('DELETE', url)),
};

/** For an Idempotency-Key. `crypto.randomUUID` needs https. */
export function newKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}
