import { z } from 'zod';
import { withSession } from '../core/db/session.ts';
import { refuseLargeFile } from '../core/files/stored-files.ts';
import { loadVisibleImport } from '../core/imports/import-record.ts';
import { inspectUpload } from '../core/imports/mapping/inspection.ts';
import { PROBLEM_OUTCOMES, summariseProblems } from '../core/imports/problem-summary.ts';
import { demandRowAccess } from '../core/imports/row-access.ts';
import { modelToImport } from '../core/imports/submit.ts';
import { submission } from './import-options.ts';
import { parseInput, route, whileConnected, wholeNumber } from './route.ts';
import { listOf } from './schemas/common.ts';
import { problemGroupJson } from './schemas/imports.ts';
import { inspectionJson } from './schemas/inspections.ts';
import { announcedSize, withUpload } from './upload.ts';

export const inspectionRoutes = [
  route({
    method: 'post',
    path: '/api/imports/inspect',
    operationId: 'inspectFile',
    summary: 'Says how a file would be read and proposes a mapping, without importing it',
    query: submission,
    rawBody: 'file',
    answer: inspectionJson,
    handle(call) {
      const { core, actor, query, request } = call;
      refuseLargeFile(announcedSize(request), core.limits.fileBytes);
      const signal = whileConnected(call);
      return withUpload(request, async ({ bytes, fields, fileName: sentAs }) => {
        const given = { ...parseInput(submission, { fileName: sentAs, ...fields }, 'form'), ...query };
        const { model: _, fileName: __, ...options } = given;
        return inspectUpload(core, actor, bytes, { model: await modelToImport(core, actor, given), options, signal });
      });
    },
  }),
  route({
    method: 'get',
    path: '/api/imports/:id/problems',
    operationId: 'listImportProblems',
    summary: 'Sums up the problems of an import by column and cause',
    params: z.object({ id: wholeNumber }),
    query: z.strictObject({
      outcome: z.enum(PROBLEM_OUTCOMES).optional(),
      open: z.stringbool().optional(),
      limit: wholeNumber.min(1, 'Expected at least 1').max(1000, 'Expected at most 1,000').optional(),
    }),
    answer: listOf(problemGroupJson),
    handle: ({ core, actor, params, query }) =>
      withSession(core.pool, actor.tenant, async (session) => {
        const record = await loadVisibleImport(session, actor, params.id);
        await demandRowAccess(core, session, actor, record);
        return summariseProblems(session, record, query);
      }),
  }),
];
