// The settings in the `extInfo` of forms and of their fields. Other keys are kept, and passed on to clients.
import { z } from 'zod';
import { conditionsSchema } from '../filters/conditions.ts';
import { LANGUAGES } from '../filters/full-text.ts';
import { looseName } from '../models/spelling.ts';
import { FORM_TYPES } from './form-models.ts';

const DAY_SECONDS = 86_400;

const formType = z.preprocess(
  (text) => FORM_TYPES.find((type) => looseName(type) === looseName(String(text))) ?? text,
  z.enum(FORM_TYPES).exclude(['CREATE', 'WIZARD', 'DASHBOARD', 'MASTER_DETAIL_LIST', 'GANTT', 'FINDER']),
);

const columns = z.array(z.looseObject({ key: z.string(), title: z.string().optional() }));

const gantt = z.looseObject({
  viewDateStart: z.union([z.iso.datetime({ offset: true, local: true }), z.iso.date()], 'Expected an ISO 8601 date'),
  viewDuration: z.iso.duration('Expected an ISO 8601 duration such as P5D'),
  rowListDisplayColumns: columns,
  tooltipDisplayColumns: columns,
  taskGroupColumnKey: z.string(),
  taskUpdatable: z.boolean(),
  tasksColumnKey: z.string(),
  startColumnKey: z.string(),
  endColumnKey: z.string(),
});

export const wizardInfoSchema = z.looseObject({
  direction: z.enum(['horizontal', 'vertical']).default('horizontal'),
  idleSeconds: z
    .number()
    .positive()
    .max(365 * DAY_SECONDS)
    .default(7 * DAY_SECONDS),
});

export const formInfoSchema = z
  .looseObject({
    conditions: conditionsSchema,
    domainTitle: z.string(),
    dataRefreshMode: z.enum(['auto', 'realtime', 'manual', 'disable']),
    defaultTableMode: z.enum(['table-list', 'card-list']),
    defaultRecordsPerRow: z.int().min(1).max(12),
    createFormName: z.string(),
    detailFormType: formType,
    detailField: z.string(),
    detailUpdatable: z.boolean(),
    searchLanguage: z.enum(LANGUAGES),
    gantt: gantt.partial(),
  })
  .partial();

export type FormInfo = z.infer<typeof formInfoSchema>;

const meta = z.looseObject({
  key: z.string(),
  dataIndex: z.string(),
  title: z.string(),
  editable: z.boolean(),
  updatable: z.boolean(),
  elementType: z.string(),
});

const subTable = z.looseObject({
  updatable: z.boolean(),
  creatable: z.boolean(),
  deletable: z.boolean(),
  searchModal: z.boolean(),
  sortBy: z.string(),
});

export const formFieldInfoSchema = z
  .looseObject({
    hasDetailPanel: z.boolean(),
    summayField: z.string(),
    summaryField: z.string(),
    meta: meta.partial(),
    accept: z.string(),
    maxSizeMB: z.number().positive(),
    maxCount: z.int().positive(),
    totalMaxSizeMB: z.number().positive(),
    currency: z.string().regex(/^[A-Za-z]{3}$/, 'Expected an ISO 4217 code such as EUR'),
    codeLanguage: z.string(),
    showBrief: z.boolean(),
    defaultOptionsCondition: conditionsSchema,
    disableObjectSearch: z.boolean(),
    displayForm: z.string(),
    subTable: subTable.partial(),
  })
  .partial();

export type FormFieldInfo = z.infer<typeof formFieldInfoSchema>;
