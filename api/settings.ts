// Themes and settings. What the login page needs, and what is marked as public, needs no login.

import type { Response } from 'express';
import { z } from 'zod';
import { findConfig } from '../core/config/configs.ts';
import type { Core } from '../core/core.ts';
import { withConnection, withSession } from '../core/db/session.ts';
import type { Tenant } from '../core/db/tables.ts';
import { findTenant, listTenants } from '../core/db/tenants.ts';
import { Refusal } from '../core/errors.ts';
import { openAttachment } from '../core/files/attachments.ts';
import { systemActor } from '../core/records/actor.ts';
import { activeTheme, isThemeImage } from '../core/themes/active-theme.ts';
import { THEME_IMAGES } from '../core/themes/theme-model.ts';
import { quoted } from '../core/values/unreadable.ts';
import { STORED_FILE } from './answer.ts';
import { route, text, wholeNumber } from './route.ts';
import { settingJson, themeJson } from './schemas/settings.ts';
import { sendAttachment } from './send-attachment.ts';

const ofTenant = z.strictObject({ tenant: text.optional() });
const ofConfig = z.object({ key: text });

/** The one that is named, else the only one. The answers for an unknown one are those for one that has nothing public. */
function tenantFor({ pool }: Core, name: string | undefined): Promise<Tenant | undefined> {
  return withConnection(pool, async (connection) => {
    if (name !== undefined) return findTenant(connection, name);
    const tenants = await listTenants(connection);
    return tenants.length === 1 ? tenants[0] : undefined;
  });
}

const inTenant = (path: string, { name }: Tenant) => `${path}?${new URLSearchParams({ tenant: name })}`;

async function themeOf({ pool }: Core, tenant: Tenant | undefined, organization: number | null) {
  const theme = tenant && (await withSession(pool, tenant, (session) => activeTheme(session, organization)));
  const images = THEME_IMAGES.map((image) => {
    const file = theme?.[image];
    return [image, tenant && file ? inTenant(`/api/public/theme/images/${file}`, tenant) : null];
  });
  return { title: theme?.title ?? null, css: theme?.css ?? null, ...Object.fromEntries(images) };
}

async function publicConfig(core: Core, name: string | undefined, key: string) {
  const tenant = await tenantFor(core, name);
  const config = tenant && (await withSession(core.pool, tenant, (session) => findConfig(session, key)));
  if (tenant && config?.allowPublicAccess) return { tenant, config };
  const advice = name === undefined && !tenant ? ' This server has several tenants. Name yours in "tenant".' : '';
  throw new Refusal('missing', 'config_not_found', `There is no public setting ${quoted(key)}.${advice}`);
}

async function sendFile(core: Core, tenant: Tenant, id: number, response: Response, caching = 'no-store') {
  const file = await openAttachment(core, systemActor(tenant), id);
  response.set('Cache-Control', caching);
  await sendAttachment(response, { ...file, name: file.name.replace(/[^\p{L}\p{N} .-]/gu, '_') });
}

const noSuchFile = () => new Refusal('missing', 'file_not_found', 'There is no public file at this address.');

export const settingRoutes = [
  route({
    method: 'get',
    path: '/api/theme',
    operationId: 'getTheme',
    summary: "Gives the active theme of the caller's nearest organization, else the tenant's",
    answer: themeJson,
    handle: ({ core, actor }) => themeOf(core, actor.tenant, actor.organization?.id ?? null),
  }),
  route({
    method: 'get',
    path: '/api/public/theme',
    operationId: 'getPublicTheme',
    summary: "Gives a tenant's active theme, for its login page",
    open: true,
    query: ofTenant,
    answer: themeJson,
    handle: async ({ core, query }) => themeOf(core, await tenantFor(core, query.tenant), null),
  }),
  route({
    method: 'get',
    path: '/api/public/theme/images/:id',
    operationId: 'downloadThemeImage',
    summary: 'Downloads an image of an active theme',
    open: true,
    params: z.object({ id: wholeNumber }),
    query: ofTenant,
    answer: STORED_FILE,
    refuses: [413],
    async handle({ core, params, query, response }) {
      const tenant = await tenantFor(core, query.tenant);
      if (!tenant || !(await withSession(core.pool, tenant, (session) => isThemeImage(session, params.id))))
        throw noSuchFile();
      await sendFile(core, tenant, params.id, response, 'max-age=3600');
    },
  }),
  route({
    method: 'get',
    path: '/api/public/config/:key',
    operationId: 'getPublicSetting',
    summary: 'Reads a setting that has allowPublicAccess',
    open: true,
    params: ofConfig,
    query: ofTenant,
    answer: settingJson,
    async handle({ core, params, query }) {
      const { tenant, config } = await publicConfig(core, query.tenant, params.key);
      const { key, name, value, attachment } = config;
      const path = `/api/public/config/${encodeURIComponent(key)}/attachment`;
      return { key, name, value, attachment: attachment === null ? null : inTenant(path, tenant) };
    },
  }),
  route({
    method: 'get',
    path: '/api/public/config/:key/attachment',
    operationId: 'downloadSettingAttachment',
    summary: 'Downloads the attachment of a setting that has allowPublicAccess',
    open: true,
    params: ofConfig,
    query: ofTenant,
    answer: STORED_FILE,
    refuses: [413],
    async handle({ core, params, query, response }) {
      const { tenant, config } = await publicConfig(core, query.tenant, params.key);
      if (config.attachment === null) throw noSuchFile();
      await sendFile(core, tenant, config.attachment, response);
    },
  }),
];
