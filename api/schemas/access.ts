import { z } from 'zod';
import { maybeText, moment, referenceJson } from './common.ts';

export const loginJson = z
  .object({ token: z.string().describe('Send it as `Authorization: Bearer <token>`.') })
  .meta({ id: 'Login', description: 'A new login.' });

export const callerJson = z
  .object({
    id: z.int().nullable(),
    username: z.string(),
    tenant: z.string(),
    timeZone: z.string().describe("The tenant's."),
    admin: z.boolean().describe('An administrator has every right, whatever `grants` lists.'),
    roles: z.array(z.string()),
    groups: z.array(z.string()),
    organization: referenceJson.nullable(),
    grants: z.array(z.string()).meta({ examples: [['GET Order']] }),
  })
  .meta({ id: 'Caller', description: 'The user whose token it is.' });

const apiToken = { id: z.int(), name: maybeText, user: z.int(), createdAt: moment, expiresAt: moment.nullable() };

export const apiTokenJson = z.object(apiToken).meta({ id: 'ApiToken', description: 'An API token, less its secret.' });

export const newApiTokenJson = z
  .object({ ...apiToken, token: z.string() })
  .meta({ id: 'NewApiToken', description: 'An API token with its secret, which no other answer shows.' });
