import type { Request, Response } from 'express';
import { z } from 'zod';
import type { Core } from '../core/core.ts';
import { Refusal } from '../core/errors.ts';
import type { Actor } from '../core/records/actor.ts';
import type { ServerSeeds } from '../core/seeds/reload-seeds.ts';
import type { JobClient } from '../workflows/client.ts';
import type { Answer, Returned } from './answer.ts';
import type { Monitor } from './monitor.ts';

const LONGEST_WAIT_SECONDS = 3600;

export interface Services {
  core: Core;
  jobs: JobClient;
  seeds: ServerSeeds;
  monitor: Monitor;
  /** Aborts when the server begins to stop, which ends the requests that only wait. */
  stopping: AbortSignal;
}

export interface Call<Params, Query, Body> extends Services {
  params: Params;
  query: Query;
  body: Body;
  request: Request;
  response: Response;
}

interface RouteShape<Params, Query, Body, A> {
  method: 'get' | 'post' | 'patch' | 'delete';
  path: string;
  /** Generated clients name their functions after it, so it must not change. */
  operationId: string;
  summary: string;
  params?: z.ZodType<Params>;
  /** Without a schema, a route takes no query parameters. */
  query?: z.ZodType<Query>;
  /** Without a schema, the body is left unread. */
  body?: z.ZodType<Body>;
  status?: number;
  answer: A;
}

/** What a handler does by itself, and the OpenAPI document has to be told. */
interface Conduct {
  headers?: z.ZodType;
  rawBody?: 'file' | 'anything';
  /** An open route that uses a token if there is one. */
  readsToken?: true;
  /** The successes besides `status`, and what each means. */
  otherStatuses?: Record<number, string>;
  setsLocation?: true;
  /** The refusals besides those that `openapi/responses.ts` expects of any route like this one. */
  refuses?: readonly (401 | 403 | 409 | 413 | 422 | 429)[];
}

type Handler<Given, A extends Answer> = (call: Given) => Returned<A> | Promise<Returned<A>>;

export type Route<Params = unknown, Query = unknown, Body = unknown, A extends Answer = Answer> = RouteShape<
  Params,
  Query,
  Body,
  A
> &
  Conduct &
  (
    | { open: true; handle: Handler<Call<Params, Query, Body>, A> }
    | { open?: undefined; handle: Handler<Call<Params, Query, Body> & { actor: Actor }, A> }
  );

/** A route needs a login unless it says that it is open. */
export function route<Params, Query, Body, A extends Answer>(definition: Route<Params, Query, Body, A>): Route {
  return definition as Route;
}

export function parseInput<T>(schema: z.ZodType<T>, input: unknown, place: string): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message, code }) => ({
    column: path.join('.') || null,
    code,
    message,
  }));
  const sentences = problems.map(({ column, message }) => `${column ? `${column}: ` : ''}${message}.`);
  throw new Refusal('malformed', 'invalid_request', `The ${place} is not valid. ${sentences.join(' ')}`, problems);
}

export const wholeNumber = z.coerce.number('Expected a whole number').int('Expected a whole number').min(0);

export const paging = {
  limit: wholeNumber.max(1000, 'Expected at most 1,000').default(100),
  offset: wholeNumber.default(0),
};

export const waiting = {
  wait: z.coerce.number().min(0).default(0).describe(`The most seconds to wait, up to ${LONGEST_WAIT_SECONDS}.`),
};

/** Text that PostgreSQL can store. */
export const text = z
  .string()
  .refine((value) => !value.includes('\0') && value.isWellFormed(), 'Holds a NUL or half of a surrogate pair');

const key = z.string().min(1).max(255).optional();

/** The `headers` of a route that calls `idempotencyKey`. */
export const idempotent = z.object({
  'Idempotency-Key': key.describe('A request that repeats it starts nothing, and answers with the job of the first.'),
});

export function idempotencyKey(request: Request): string | undefined {
  return parseInput(key, request.get('Idempotency-Key'), 'Idempotency-Key');
}

/** Aborts when the caller hangs up or the server stops. */
export function whileConnected({ request, response, stopping }: Call<unknown, unknown, unknown>): AbortSignal {
  const closed = new AbortController();
  response.once('close', () => closed.abort());
  // The caller may have hung up while their login was checked.
  if (request.socket.destroyed) closed.abort();
  request.setTimeout(0);
  return AbortSignal.any([closed.signal, stopping]);
}

/** Also aborts when the seconds of `wait` are up. */
export function whileWaiting(call: Call<unknown, { wait: number }, unknown>): AbortSignal {
  const timeUp = AbortSignal.timeout(Math.ceil(Math.min(call.query.wait, LONGEST_WAIT_SECONDS) * 1000));
  return AbortSignal.any([timeUp, whileConnected(call)]);
}
