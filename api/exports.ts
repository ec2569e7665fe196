import { once } from 'node:events';
import type { Response } from 'express';
import { z } from 'zod';
import { Refusal } from '../core/errors.ts';
import { type Download, type ExportRequest, exportRecords, exportTemplate } from '../core/exports/export.ts';
import { FORMATS, type FormatName } from '../core/exports/formats.ts';
import { conditionsSchema, sortSchema } from '../core/filters/search.ts';
import { log } from '../core/log.ts';
import type { Actor } from '../core/records/actor.ts';
import { keepExactNumbers } from '../core/values/exact-json.ts';
import { download } from './answer.ts';
import { narrowing, ofModel } from './on-model.ts';
import { type Call, route, whileConnected } from './route.ts';
import { conditions } from './schemas/filters.ts';

/** A client that takes no byte for this long has gone without saying so. */
const STALLED_MILLISECONDS = 10 * 60_000;

const format = z.enum(Object.keys(FORMATS) as FormatName[]);

const mediaTypes = Object.values(FORMATS).map(({ mimeType }) => mimeType.replace(/;.*/, ''));
const exported = download('The file, in the format that was asked for.', ...mediaTypes);

const fields = z.preprocess(
  (value) => (typeof value === 'string' ? value.split(',') : value),
  z.array(z.string().trim().min(1)).min(1).max(1000),
);

const jsonText = z.string().transform((json, context): unknown => {
  try {
    return JSON.parse(json, keepExactNumbers);
  } catch {
    context.addIssue('Expected JSON such as {"status":{"matchMode":"=","value":"OPEN"}}');
    return z.NEVER;
  }
});

const selection = z.strictObject({
  format: format.optional(),
  conditions: conditions.nullish(),
  ...narrowing,
  sort: sortSchema.nullish(),
  fields: fields.nullish(),
});

/** The headers wait for the first chunk, so that a refusal is still an ordinary answer. */
async function send(response: Response, { fileName, mimeType, chunks }: Download, signal: AbortSignal): Promise<void> {
  for await (const chunk of chunks) {
    if (!response.headersSent) response.attachment(fileName).type(mimeType);
    if (response.write(chunk)) continue;
    const stalled = setTimeout(() => response.destroy(), STALLED_MILLISECONDS);
    await once(response, 'drain', { signal }).finally(() => clearTimeout(stalled));
  }
}

type ExportCall = Call<{ model: string }, unknown, unknown> & { actor: Actor };

async function answerExport(call: ExportCall, given: Partial<ExportRequest>): Promise<void> {
  const { core, actor, params, request, response, stopping } = call;
  const signal = whileConnected(call);
  if (request.socket.destroyed) return;
  const wanted = { ...given, model: params.model, format: given.format ?? 'csv' };
  try {
    await send(response, await exportRecords(core, actor, wanted, signal), signal);
  } catch (error) {
    // The caller sees only a broken download, so the log must have the cause.
    if (response.headersSent && error instanceof Refusal)
      log.warn({ model: params.model, code: error.code }, 'export broke off');
    throw stopping.aborted ? new Refusal('unavailable', 'unavailable', 'The server is stopping. Try again.') : error;
  }
}

export const exportRoutes = [
  route({
    method: 'get',
    path: '/api/records/:model/export',
    operationId: 'exportRecords',
    summary: "Downloads a model's records as a file that can be imported again",
    params: ofModel,
    query: selection.extend({ conditions: jsonText.pipe(conditionsSchema).optional().describe('Conditions as JSON.') }),
    answer: exported,
    refuses: [413],
    handle: (call) => answerExport(call, call.query),
  }),
  route({
    method: 'post',
    path: '/api/records/:model/export',
    operationId: 'exportMatchingRecords',
    summary: 'Downloads the records that meet conditions too long for an address',
    params: ofModel,
    query: z.strictObject({ format: format.optional() }),
    body: selection,
    answer: exported,
    handle: (call) => answerExport(call, { ...call.query, ...call.body }),
  }),
  route({
    method: 'get',
    path: '/api/records/:model/template',
    operationId: 'getTemplate',
    summary: 'Downloads an empty file to fill in and import',
    params: ofModel,
    query: z.strictObject({ format: format.default('csv') }),
    answer: exported,
    async handle(call) {
      const template = await exportTemplate(call.core, call.actor, call.params.model, call.query.format);
      await send(call.response, template, whileConnected(call));
    },
  }),
];
