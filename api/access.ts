import type { Request } from 'express';
import { z } from 'zod';
import { createApiToken, listApiTokens, revokeApiToken } from '../core/access/api-tokens.ts';
import { changePassword, logIn } from '../core/access/login.ts';
import { authenticate, revokeToken } from '../core/access/tokens.ts';
import { withSession } from '../core/db/session.ts';
import { NOTHING } from './answer.ts';
import { paging, route, text, wholeNumber } from './route.ts';
import { apiTokenJson, callerJson, loginJson, newApiTokenJson } from './schemas/access.ts';
import { listOf } from './schemas/common.ts';

export function bearerToken(request: Request): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.get('Authorization') ?? '')?.[1];
}

const credentials = z.object({ username: text, password: text, tenant: text.optional() });

const futureMoment = z.iso
  .datetime({ offset: true, error: 'Expected a moment such as 2030-01-31T12:00:00Z' })
  .transform((moment) => new Date(moment))
  .refine((moment) => moment > new Date(), 'Must be in the future');

export const accessRoutes = [
  route({
    method: 'post',
    path: '/api/login',
    operationId: 'logIn',
    summary: 'Trades a username and password for a token',
    open: true,
    body: credentials,
    answer: loginJson,
    refuses: [401, 429],
    handle: async ({ core, body }) => ({ token: await logIn(core, body) }),
  }),
  route({
    method: 'post',
    path: '/api/logout',
    operationId: 'logOut',
    summary: 'Revokes the token that it is called with',
    status: 204,
    answer: NOTHING,
    handle: ({ core, actor, request }) =>
      withSession(core.pool, actor.tenant, (session) => revokeToken(session, bearerToken(request) ?? '')),
  }),
  route({
    method: 'post',
    path: '/api/password',
    operationId: 'changePassword',
    summary: "Changes the password of the named user, or else the token's, and answers with a new login",
    // A user whose password has expired has no token.
    open: true,
    body: credentials.partial({ username: true }).extend({ newPassword: text }),
    readsToken: true,
    answer: loginJson,
    refuses: [401, 429],
    async handle({ core, request, body: { username, tenant, password, newPassword } }) {
      if (username === undefined) {
        const actor = await authenticate(core.pool, bearerToken(request));
        [username, tenant] = [actor.username, actor.tenant.name];
      }
      return { token: await changePassword(core, { username, tenant, password }, newPassword) };
    },
  }),
  route({
    method: 'get',
    path: '/api/me',
    operationId: 'getCaller',
    summary: 'Says who the caller is and what they may do',
    answer: callerJson,
    handle: ({ actor: { userId, username, tenant, admin, roles, groups, organization, grants } }) => ({
      id: userId,
      username,
      tenant: tenant.name,
      timeZone: tenant.timeZone,
      admin,
      roles,
      groups,
      organization: organization && { id: organization.id, label: organization.name },
      grants: [...grants].sort(),
    }),
  }),
  route({
    method: 'post',
    path: '/api/tokens',
    operationId: 'createApiToken',
    summary: 'Makes an API token, which only this answer shows',
    body: z.strictObject({ name: text.trim().min(1).max(100), expiresAt: futureMoment.nullish() }),
    status: 201,
    answer: newApiTokenJson,
    handle: ({ core, actor, request, body }) =>
      withSession(core.pool, actor.tenant, (session) => createApiToken(session, bearerToken(request) ?? '', body)),
  }),
  route({
    method: 'get',
    path: '/api/tokens',
    operationId: 'listApiTokens',
    summary: "Lists the caller's API tokens; for an administrator, everyone's",
    query: z.strictObject({ ...paging, user: wholeNumber.optional() }),
    answer: listOf(apiTokenJson),
    handle: ({ core, actor, query }) =>
      withSession(core.pool, actor.tenant, (session) => listApiTokens(session, actor, query)),
  }),
  route({
    method: 'delete',
    path: '/api/tokens/:id',
    operationId: 'revokeApiToken',
    summary: 'Revokes an API token',
    params: z.object({ id: wholeNumber }),
    status: 204,
    answer: NOTHING,
    handle: ({ core, actor, params }) =>
      withSession(core.pool, actor.tenant, (session) => revokeApiToken(session, actor, params.id)),
  }),
];
