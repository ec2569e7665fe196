import { z } from 'zod';
import { type BuiltInField, type BuiltInModel, flag, oneOf, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';
import { ROOT_ORGANIZATION } from '../records/defaults.ts';

const TYPES = ['INCOMING', 'OUTGOING'] as const;
export type IntegrationType = (typeof TYPES)[number];

const EVENT_TYPES = ['CREATE', 'UPDATE', 'DELETE'] as const;
export type EventType = (typeof EVENT_TYPES)[number];

const STATUSES = ['SUCCESS', 'SKIPPED', 'REFUSED', 'FAILED'] as const;
export type ExecStatus = (typeof STATUSES)[number];

const seconds = z.number().positive().max(31_536_000);

export const integrationInfoSchema = z.looseObject({
  retrySeconds: z.array(seconds).max(100).optional(),
  disableAfterSeconds: seconds.default(5 * 86_400),
  timeoutSeconds: seconds.max(300).optional(),
  concurrency: z.int().min(1).max(64).default(16),
  requestsPerMinute: z.int().min(1).optional(),
  maxBodyBytes: z.int().min(1).optional(),
});

const CREDENTIAL: BuiltInField = { type: 'STRING', secret: true, forAdmins: true };

export const INTEGRATION: BuiltInModel = {
  name: 'DynamicIntegration',
  fields: {
    name: { ...UNIQUE_NAME, fixed: true },
    organization: referenceTo('Organization', { default: ROOT_ORGANIZATION }),
    type: oneOf(TYPES, { required: true, fixed: true }),
    httpMethod: oneOf(['GET', 'POST'], { default: 'POST' }),
    url: 'STRING',
    active: flag(true),
    description: 'STRING',
    enableLogic: referenceTo('DynamicLogic'),
    coreLogic: referenceTo('DynamicLogic'),
    effectiveDate: 'ZONED_DATETIME',
    expiryDate: 'ZONED_DATETIME',
    username: 'STRING',
    webhookKey: CREDENTIAL,
    verifySignature: flag(false),
    signingSecret: CREDENTIAL,
    previousSecret: CREDENTIAL,
    previousSecretUntil: 'ZONED_DATETIME',
    disabledReason: 'STRING',
    extInfo: 'JSON_STRING',
  },
};

export const LISTENER: BuiltInModel = {
  name: 'DynamicIntegrationDomainClass',
  labelField: 'integration',
  keys: [['integration', 'domainClass', 'listenEvent']],
  fields: {
    integration: referenceTo(INTEGRATION.name, { required: true }),
    domainClass: referenceTo('DomainClass', { required: true }),
    listenEvent: oneOf(EVENT_TYPES),
  },
};

export const INTEGRATION_EXEC_RECORD: BuiltInModel = {
  name: 'DynamicIntegrationExecRecord',
  readOnly: true,
  labelField: 'integration',
  fields: {
    integration: 'STRING',
    type: oneOf(TYPES),
    status: oneOf(STATUSES),
    enableResult: 'BOOLEAN',
    httpMethod: 'STRING',
    url: 'STRING',
    requestHeaders: 'JSON_STRING',
    requestBody: 'STRING',
    responseStatus: 'INTEGER',
    responseHeaders: 'JSON_STRING',
    responseBody: 'STRING',
    message: 'STRING',
    execLog: 'STRING',
    webhookId: 'STRING',
    delivery: 'LONG',
    attempt: 'INTEGER',
    milliseconds: 'INTEGER',
  },
};
