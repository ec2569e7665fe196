import { z } from 'zod';
import { type BuiltInModel, flag, oneOf, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';
import { ROOT_ORGANIZATION } from '../records/defaults.ts';
import { MODES } from './modes.ts';

const STATUSES = ['NOT_START', 'RUNNING', 'SUCCESS', 'SUCCESS_WITH_WARNING', 'FAILED'] as const;
export type RunStatus = (typeof STATUSES)[number];

export const actionInfoSchema = z.looseObject({
  displayLabel: z.boolean().default(true),
  refreshPage: z.boolean().default(true),
  timeoutSeconds: z.number().positive().optional(),
});

const SHOWN: BuiltInModel['fields'] = {
  name: { ...UNIQUE_NAME, fixed: true },
  organization: referenceTo('Organization', { default: ROOT_ORGANIZATION }),
  label: 'STRING',
  icon: 'STRING',
  helpText: 'STRING',
};

export const ACTION: BuiltInModel = {
  name: 'DynamicAction',
  loadAfter: ['Role'],
  fields: {
    ...SHOWN,
    mode: oneOf(Object.keys(MODES), { default: 'OBJECT_SINGLE' }),
    confirmType: oneOf(['NO_CONFIRM', 'NO_POPUP_NO_CONFIRM', 'DISPLAY_CONFIRM'], { default: 'NO_CONFIRM' }),
    confirmMessage: 'STRING',
    enableRoles: 'STRING',
    coreLogic: referenceTo('DynamicLogic'),
    enableLogic: referenceTo('DynamicLogic'),
    enableAsync: { ...flag(false), headerAlias: 'async' },
    supportFineTuning: flag(false),
    isSystem: flag(false),
    extInfo: 'JSON_STRING',
  },
};

export const ACTION_GROUP: BuiltInModel = {
  name: 'DynamicActionGroup',
  fields: { ...SHOWN, displaySequence: 'INTEGER' },
};

export const ACTION_BINDING: BuiltInModel = {
  name: 'DynamicActionDomainClass',
  labelField: 'dynamicAction',
  keys: [['dynamicAction', 'domainClass']],
  fields: {
    dynamicAction: referenceTo(ACTION.name, { required: true }),
    domainClass: referenceTo('DomainClass', { required: true }),
    displaySequence: 'INTEGER',
    group: referenceTo(ACTION_GROUP.name),
  },
};

export const ACTION_RUN: BuiltInModel = {
  name: 'DynamicActionExecRecord',
  readOnly: true,
  ownerColumn: 'user',
  labelField: 'action',
  fields: {
    action: 'STRING',
    model: 'STRING',
    objectIds: 'JSON_STRING',
    parameters: 'JSON_STRING',
    ownerInfo: 'JSON_STRING',
    async: 'BOOLEAN',
    status: oneOf(STATUSES),
    cancelled: 'BOOLEAN',
    progress: 'DOUBLE',
    progressMessage: 'STRING',
    message: 'STRING',
    execResult: 'STRING',
    execLog: 'STRING',
    redirect: 'STRING',
    download: 'FILE',
    rerunOf: referenceTo('DynamicActionExecRecord'),
    tuningOf: referenceTo('DynamicActionExecRecord'),
    instruction: 'STRING',
    conversation: 'JSON_STRING',
    startedAt: 'ZONED_DATETIME',
    finishedAt: 'ZONED_DATETIME',
  },
};
