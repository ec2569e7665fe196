import { z } from 'zod';
import { withSession } from '../core/db/session.ts';
import { refuseLargeFile } from '../core/files/stored-files.ts';
import { historyLinks } from '../core/jobs/history.ts';
import type { Actor } from '../core/records/actor.ts';
import { listPackages } from '../core/seeds/package-json.ts';
import { reloadSeeds } from '../core/seeds/reload-seeds.ts';
import { demandSeedRight } from '../core/seeds/submit-package.ts';
import { submitSeedZip } from '../core/seeds/submit-zip.ts';
import { awaitPackage, readPackage } from '../core/seeds/watch-package.ts';
import { type Call, paging, parseInput, route, text, waiting, whileWaiting, wholeNumber } from './route.ts';
import { listOf } from './schemas/common.ts';
import { seedPackageJson } from './schemas/imports.ts';
import { announcedSize, withUpload } from './upload.ts';

const submission = z.strictObject({
  env: text.regex(/^[^/\\]{1,255}$/, "Expected a folder's name, such as production").optional(),
});

function accepted({ core, jobs, actor, response }: Call<unknown, unknown, unknown> & { actor: Actor }, id: number) {
  void jobs.deliver();
  response.location(`/api/seed-packages/${id}`);
  return readPackage(core, actor.tenant, id, historyLinks(core, actor));
}

export const seedPackageRoutes = [
  route({
    method: 'post',
    path: '/api/seed-packages',
    operationId: 'uploadSeedPackage',
    summary: "Uploads a zip of seeds and starts to load it into the caller's tenant",
    query: submission,
    status: 202,
    rawBody: 'file',
    answer: seedPackageJson,
    setsLocation: true,
    async handle(call) {
      const { core, actor, query, request, seeds } = call;
      demandSeedRight(actor);
      refuseLargeFile(announcedSize(request), core.limits.fileBytes);
      const id = await withUpload(request, ({ fields, bytes }) => {
        const form = parseInput(submission, fields, 'form');
        return submitSeedZip(core, actor, { bytes, environment: query.env ?? form.env ?? seeds.environment });
      });
      return accepted(call, id);
    },
  }),
  route({
    method: 'post',
    path: '/api/seed-packages/reload',
    operationId: 'reloadSeeds',
    summary: "Starts to load the server's seed folder again, for the caller's tenant",
    status: 202,
    answer: seedPackageJson,
    setsLocation: true,
    refuses: [413, 422],
    handle: async (call) => accepted(call, await reloadSeeds(call.core, call.actor, call.seeds)),
  }),
  route({
    method: 'get',
    path: '/api/seed-packages',
    operationId: 'listSeedPackages',
    summary: 'Lists seed packages, newest first',
    query: z.strictObject(paging),
    answer: listOf(seedPackageJson),
    handle({ core, actor, query }) {
      demandSeedRight(actor);
      return withSession(core.pool, actor.tenant, (session) => listPackages(session, query, historyLinks(core, actor)));
    },
  }),
  route({
    method: 'get',
    path: '/api/seed-packages/:id',
    operationId: 'getSeedPackage',
    summary: 'Reads a seed package; with `wait`, as soon as it has ended',
    params: z.object({ id: wholeNumber }),
    query: z.strictObject(waiting),
    answer: seedPackageJson,
    handle(call) {
      const { core, actor, params, query } = call;
      demandSeedRight(actor);
      return query.wait > 0
        ? awaitPackage(core, actor.tenant, params.id, whileWaiting(call), historyLinks(core, actor))
        : readPackage(core, actor.tenant, params.id, historyLinks(core, actor));
    },
  }),
];
