import type { NextFunction, Request, Response } from 'express';
import { log, logContext, withLogContext } from '../core/log.ts';
import { httpDuration, httpRequests } from '../core/metrics/instruments.ts';
import { identify } from './request-id.ts';

/** As in nginx: the caller hung up before there was an answer. */
const ABANDONED = 499;
/** These come all day, and say nothing about what people did. */
const ROUTINE = ['/healthz', '/metrics', 'console'];

function account(request: Request, response: Response, context: object, milliseconds: number): void {
  const { method } = request;
  const status = response.headersSent ? response.statusCode : ABANDONED;
  // Only the pattern: a path may hold a webhook's key and a query a user's values, and neither is a bounded label.
  const route: string = request.route?.path ?? (status < 400 ? 'console' : 'unmatched');
  httpRequests.inc({ method, route, status });
  httpDuration.observe({ method, route }, milliseconds / 1000);
  const line = { ...context, method, route, status, milliseconds: Math.round(milliseconds) };
  log[ROUTINE.includes(route) ? 'debug' : 'info'](line, 'request ended');
}

/** Gives a request its id, in the answer and in every line that it logs, and accounts for it at its end. */
export function observeRequest(request: Request, response: Response, next: NextFunction): void {
  const start = performance.now();
  withLogContext({ requestId: identify(request, response) }, () => {
    // A listener runs in the context of whoever emits the event, which may be the socket.
    const context = logContext();
    response.once('close', () => account(request, response, context, performance.now() - start));
    next();
  });
}
