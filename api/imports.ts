import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import type { Core } from '../core/core.ts';
import { type Session, withSession } from '../core/db/session.ts';
import { refuseLargeFile, storeFile } from '../core/files/stored-files.ts';
import { ID_OUTCOMES, listIds } from '../core/imports/batch-ids.ts';
import { commitDryRun } from '../core/imports/commit.ts';
import { CONTROLS, controlImport } from '../core/imports/control.ts';
import { failedCsv } from '../core/imports/failed-csv.ts';
import { importToJson } from '../core/imports/import-json.ts';
import { type ImportRecord, listImports, loadVisibleImport } from '../core/imports/import-record.ts';
import { listProblemRows, ROW_OUTCOMES } from '../core/imports/problem-rows.ts';
import { retryImport } from '../core/imports/retry.ts';
import { demandRowAccess } from '../core/imports/row-access.ts';
import { modelToImport, submitImport } from '../core/imports/submit.ts';
import { undoImport } from '../core/imports/undo/submit.ts';
import { watchImport } from '../core/imports/watch.ts';
import { historyLinks } from '../core/jobs/history.ts';
import type { Actor } from '../core/records/actor.ts';
import { numberText } from '../core/values/exact-json.ts';
import { download, eventsOf } from './answer.ts';
import { sendEvents } from './events.ts';
import { submission } from './import-options.ts';
import {
  type Call,
  idempotencyKey,
  idempotent,
  paging,
  parseInput,
  route,
  text,
  waiting,
  whileConnected,
  whileWaiting,
  wholeNumber,
} from './route.ts';
import { listOf } from './schemas/common.ts';
import { importJson, importRowJson } from './schemas/imports.ts';
import { announcedSize, withUpload } from './upload.ts';

const ofImport = z.object({ id: wholeNumber });
const cell = z.preprocess(
  (value) => (value === null ? '' : typeof value === 'boolean' ? String(value) : (numberText(value) ?? value)),
  text,
);
const edit = z.strictObject({ row: z.int32().min(1), values: z.record(z.string(), cell) });
const replacement = z.strictObject({ column: text, from: cell, to: cell });
const rowFilter = {
  column: text.optional(),
  code: text.optional(),
  cause: text.optional(),
  open: z.stringbool().optional(),
};

interface ImportCall {
  core: Core;
  actor: Actor;
  params: { id: number };
}

function onImport<T>(
  { core, actor, params }: ImportCall,
  work: (session: Session, record: ImportRecord) => T | Promise<T>,
) {
  return withSession(core.pool, actor.tenant, async (session) =>
    work(session, await loadVisibleImport(session, actor, params.id)),
  );
}

function onRows<T>(call: ImportCall, work: (session: Session, record: ImportRecord) => T | Promise<T>) {
  return onImport(call, async (session, record) => {
    await demandRowAccess(call.core, session, call.actor, record);
    return work(session, record);
  });
}

function jsonFor({ core, actor }: Omit<ImportCall, 'params'>) {
  return (record: ImportRecord) => importToJson(record, historyLinks(core, actor));
}

function accepted(
  {
    core,
    jobs,
    actor,
    response,
  }: Pick<Call<unknown, unknown, unknown>, 'core' | 'jobs' | 'response'> & { actor: Actor },
  record: ImportRecord,
) {
  void jobs.deliver();
  response.location(`/api/imports/${record.id}`);
  return jsonFor({ core, actor })(record);
}

const FOLLOW_UPS = [
  ['commit', "Starts a real import of a dry run's file", commitDryRun],
  ['undo', 'Starts an import that reverses this one', undoImport],
] as const;

export const importRoutes = [
  route({
    method: 'post',
    path: '/api/imports',
    operationId: 'startImport',
    summary: 'Uploads a file and starts its import',
    query: submission,
    status: 202,
    headers: idempotent,
    rawBody: 'file',
    answer: importJson,
    setsLocation: true,
    async handle({ core, jobs, actor, query, request, response }) {
      const key = idempotencyKey(request);
      refuseLargeFile(announcedSize(request), core.limits.fileBytes);
      const record = await withUpload(request, async (upload) => {
        const fields = parseInput(submission, { fileName: upload.fileName, ...upload.fields }, 'form');
        const { model: name, fileName, ...options } = { ...fields, ...query };
        const model = await modelToImport(core, actor, { model: name, fileName });
        const file = await storeFile(core, actor.tenant, upload.bytes);
        return submitImport(core, actor, { model, file, fileName, options, idempotencyKey: key });
      });
      return accepted({ core, jobs, actor, response }, record);
    },
  }),
  route({
    method: 'get',
    path: '/api/imports',
    operationId: 'listImports',
    summary: 'Lists imports, newest first',
    query: z.strictObject({ ...paging, mine: z.stringbool().optional(), follows: wholeNumber.optional() }),
    answer: listOf(importJson),
    async handle({ core, actor, query }) {
      const { items, total } = await withSession(core.pool, actor.tenant, (session) =>
        listImports(session, actor, query),
      );
      return { items: items.map(jsonFor({ core, actor })), total };
    },
  }),
  route({
    method: 'get',
    path: '/api/imports/:id',
    operationId: 'getImport',
    summary: 'Reads an import; with `wait`, as soon as it has ended',
    params: ofImport,
    query: z.strictObject(waiting),
    answer: importJson,
    async handle(call) {
      let latest = await onImport(call, (_, record) => record);
      if (call.query.wait > 0 && !latest.finishedAt) {
        const signal = whileWaiting(call);
        for await (const record of watchImport(call.core, call.actor, call.params.id, signal)) latest = record;
      }
      return jsonFor(call)(latest);
    },
  }),
  route({
    method: 'get',
    path: '/api/imports/:id/events',
    operationId: 'watchImport',
    summary: 'Sends the import as a server-sent event at each change, until it has ended',
    params: ofImport,
    answer: eventsOf(importJson, 'The data of each event is an Import.'),
    async handle(call) {
      const { core, actor, response } = call;
      const { id } = await onImport(call, (_, record) => record);
      await sendEvents(response, watchImport(core, actor, id, whileConnected(call)), jsonFor(call));
    },
  }),
  route({
    method: 'get',
    path: '/api/imports/:id/rows',
    operationId: 'listImportRows',
    summary: 'Lists the rows that failed, were skipped or got a warning',
    params: ofImport,
    query: z.strictObject({ ...paging, ...rowFilter, outcome: z.enum(ROW_OUTCOMES).optional() }),
    answer: listOf(importRowJson),
    refuses: [409],
    handle: (call) =>
      onRows(call, (session, record) =>
        listProblemRows(session, record, call.query.outcome && [call.query.outcome], call.query),
      ),
  }),
  route({
    method: 'get',
    path: '/api/imports/:id/ids',
    operationId: 'listImportIds',
    summary: 'Lists the ids of the records with one outcome',
    params: ofImport,
    query: z.strictObject({ ...paging, outcome: z.enum(ID_OUTCOMES) }),
    answer: listOf(z.int()),
    handle: (call) => onRows(call, (session, record) => listIds(session, record, call.query.outcome, call.query)),
  }),
  route({
    method: 'get',
    path: '/api/imports/:id/failed.csv',
    operationId: 'downloadOpenRows',
    summary: 'Downloads the rows that are still open',
    params: ofImport,
    answer: download('The rows, ready to mend and upload.', 'text/csv'),
    async handle(call) {
      const record = await onRows(call, (_, found) => found);
      call.response.attachment(`${record.model}_failed_${record.id}.csv`);
      await pipeline(failedCsv(call.core, call.actor.tenant, record), call.response);
    },
  }),
  route({
    method: 'post',
    path: '/api/imports/:id/retry',
    operationId: 'retryImport',
    summary: 'Starts a new import of the open rows, with any edits',
    params: ofImport,
    body: z.strictObject({ edits: z.array(edit).optional(), replacements: z.array(replacement).max(1000).optional() }),
    status: 202,
    headers: idempotent,
    answer: importJson,
    setsLocation: true,
    async handle({ core, jobs, actor, params, body, request, response }) {
      const record = await retryImport(core, actor, params.id, { ...body, idempotencyKey: idempotencyKey(request) });
      return accepted({ core, jobs, actor, response }, record);
    },
  }),
  ...FOLLOW_UPS.map(([name, summary, start]) =>
    route({
      method: 'post',
      path: `/api/imports/:id/${name}`,
      operationId: `${name}Import`,
      summary,
      params: ofImport,
      status: 202,
      answer: importJson,
      setsLocation: true,
      handle: async (call) => accepted(call, await start(call.core, call.actor, call.params.id)),
    }),
  ),
  ...CONTROLS.map((control) =>
    route({
      method: 'post',
      path: `/api/imports/:id/${control}`,
      operationId: `${control}Import`,
      summary: `Asks an import to ${control}`,
      params: ofImport,
      answer: importJson,
      async handle({ core, jobs, actor, params }) {
        const record = await controlImport(core, actor, params.id, control);
        void jobs.deliver();
        return jsonFor({ core, actor })(record);
      },
    }),
  ),
];
