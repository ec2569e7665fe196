import { STATUS_CODES } from 'node:http';
import { finished } from 'node:stream/promises';
import type { NextFunction, Request, Response } from 'express';
import { isDataFault, isPassing } from '../core/db/sql-states.ts';
import { Refusal, type RefusalKind, Throttled } from '../core/errors.ts';
import { log } from '../core/log.ts';

const STATUSES: Record<RefusalKind, number> = {
  malformed: 400,
  unauthenticated: 401,
  forbidden: 403,
  missing: 404,
  conflict: 409,
  tooLarge: 413,
  invalid: 422,
  throttled: 429,
  failed: 500,
  unavailable: 503,
};

function asRefusal(error: unknown): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (isPassing(error))
    return new Refusal('unavailable', 'unavailable', 'The database is busy or away. Try again shortly.');
  if (isDataFault(error))
    return new Refusal('invalid', 'invalid_value', 'The request holds a value that cannot be stored.');
  // Express and its body parser mark the caller's mistakes with a status.
  const status = error instanceof Error && 'status' in error ? Number(error.status) : 500;
  if (status === 413) return new Refusal('tooLarge', 'body_too_large', 'The JSON body is larger than 16 MB.');
  if (status >= 500) return undefined;
  const what = error instanceof SyntaxError ? 'The body is not valid JSON.' : 'The request cannot be read.';
  return new Refusal('malformed', 'invalid_request', what);
}

/** Answers with an RFC 9457 problem document. */
export async function answerProblem(
  error: unknown,
  request: Request,
  response: Response,
  _next: NextFunction,
): Promise<void> {
  const refusal = asRefusal(error);
  if (!refusal && !request.socket.destroyed) {
    log.error(
      { method: request.method, route: request.route?.path, error: error instanceof Error ? error.stack : error },
      'request failed',
    );
  }
  if (response.headersSent) return void response.destroy();
  // Many clients read no answer until they have sent everything, and would only see the connection break.
  if (!request.complete) await finished(request.resume(), { signal: AbortSignal.timeout(1000) }).catch(() => {});
  const status = refusal ? STATUSES[refusal.kind] : 500;
  if (status === 401) response.set('WWW-Authenticate', 'Bearer');
  if (refusal instanceof Throttled) response.set('Retry-After', String(refusal.retryAfterSeconds));
  response
    .status(status)
    .type('application/problem+json')
    .json({
      type: 'about:blank',
      title: STATUS_CODES[status],
      status,
      code: refusal?.code ?? 'internal_error',
      detail: refusal?.message ?? 'Something went wrong on the server. Its log has the cause.',
      problems: refusal?.problems.length ? refusal.problems : undefined,
    });
}
