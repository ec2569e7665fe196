import { type BuiltInModel, oneOf, referenceTo } from '../models/built-in.ts';

export const OUTCOMES = ['created', 'updated', 'unchanged', 'deleted', 'skipped', 'failed'] as const;
export type Outcome = (typeof OUTCOMES)[number];

const STATUSES = ['NOT_START', 'RUNNING', 'PAUSED', 'SUCCESS', 'PARTIAL_SUCCESS', 'FAILED', 'CANCELLED'] as const;
export type ImportStatus = (typeof STATUSES)[number];

export const IMPORT_RECORD: BuiltInModel = {
  name: 'ImportRecord',
  readOnly: true,
  labelField: 'model',
  fields: {
    model: 'STRING',
    fileName: 'STRING',
    status: oneOf(STATUSES),
    md5: 'STRING',
    header: 'JSON_STRING',
    total: 'INTEGER',
    ...Object.fromEntries(OUTCOMES.map((outcome) => [outcome, 'INTEGER'])),
    open: 'INTEGER',
    retryOf: referenceTo('ImportRecord'),
    commitOf: referenceTo('ImportRecord'),
    undoOf: referenceTo('ImportRecord'),
    error: 'STRING',
    log: 'STRING',
    startedAt: 'ZONED_DATETIME',
    finishedAt: 'ZONED_DATETIME',
  },
};
