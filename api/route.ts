import type { Request, Response } from 'express';
import { z } from 'zod';
import type { Core } from '../core/core.ts';
import { Refusal } from '../core/errors.ts';
import type { Actor } from '../core/records/actor.ts';
import type { ServerSeeds } from '../core/seeds/reload-seeds.ts';
import type { JobClient } from '../workflows/client.ts';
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

interface RouteShape<Params, Query, Body> {
  method: 'get' | 'post' | 'patch' | 'delete';
  path: string;
  summary: string;
  params?: z.ZodType<Params>;
  /** Without a schema, a route takes no query parameters. */
  query?: z.ZodType<Query>;
  /** Without a schema, the body is left unread. */
  body?: z.ZodType<Body>;
  status?: number;
}

/** A handler returns the JSON to answer with, or nothing when there is none or it has answered itself. */
export type Route<Params = unknown, Query = unknown, Body = unknown> = RouteShape<Params, Query, Body> &
  (
    | { open: true; handle(call: Call<Params, Query, Body>): unknown }
    | { open?: undefined; handle(call: Call<Params, Query, Body> & { actor: Actor }): unknown }
  );

/** A route needs a login unless it says that it is open. */
export function route<Params, Query, Body>(definition: Route<Params, Query, Body>): Route {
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

export const paging = { limit: wholeNumber.max(1000).default(100), offset: wholeNumber.default(0) };

export const waiting = { wait: z.coerce.number().min(0).default(0) };

/** Text that PostgreSQL can store. */
export const text = z
  .string()
  .refine((value) => !value.includes('\0') && value.isWellFormed(), 'Holds a NUL or half of a surrogate pair');

export function idempotencyKey(request: Request): string | undefined {
  return parseInput(z.string().min(1).max(255).optional(), request.get('Idempotency-Key'), 'Idempotency-Key');
}

/** Aborts when the caller hangs up or the server stops. */
export function whileConnected({ request, response, stopping }: Call<unknown, unknown, unknown>): AbortSignal {
  const closed = new AbortController();
  response.once('close', () => closed.abort());
  request.setTimeout(0);
  return AbortSignal.any([closed.signal, stopping]);
}

/** Also aborts when the seconds of `wait` are up. */
export function whileWaiting(call: Call<unknown, { wait: number }, unknown>): AbortSignal {
  const timeUp = AbortSignal.timeout(Math.ceil(Math.min(call.query.wait, LONGEST_WAIT_SECONDS) * 1000));
  return AbortSignal.any([timeUp, whileConnected(call)]);
}
