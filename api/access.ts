import type { Request } from 'express';
import { z } from 'zod';
import { logIn } from '../core/access/login.ts';
import { revokeToken } from '../core/access/tokens.ts';
import { withSession } from '../core/db/session.ts';
import { route, text } from './route.ts';

export function bearerToken(request: Request): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.get('Authorization') ?? '')?.[1];
}

export const accessRoutes = [
  route({
    method: 'post',
    path: '/api/login',
    summary: 'Trades a username and password for a token',
    open: true,
    body: z.object({ username: text, password: text, tenant: text.optional() }),
    handle: async ({ core, body }) => ({ token: await logIn(core.pool, body) }),
  }),
  route({
    method: 'post',
    path: '/api/logout',
    summary: 'Revokes the token that it is called with',
    status: 204,
    handle: ({ core, actor, request }) =>
      withSession(core.pool, actor.tenant, (session) => revokeToken(session, bearerToken(request) ?? '')),
  }),
];
