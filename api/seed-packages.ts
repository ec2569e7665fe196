import { z } from 'zod';
import { withSession } from '../core/db/session.ts';
import { refuseLargeFile } from '../core/files/stored-files.ts';
import { historyLinks } from '../core/jobs/history.ts';
import type { Actor } from '../core/records/actor.ts';
import { listPackages } from '../core/seeds/package-json.ts';
import { reloadSeeds } from '../core/seeds/reload-seeds.ts';
import { demandSeedRight } from '../core/seeds/seed-package.ts';
import { submitSeedZip } from '../core/seeds/submit-zip.ts';
import { awaitPackage, readPackage } from '../core/seeds/watch-package.ts';
import { type Call, paging, parseInput, route, text, waiting, whileWaiting, wholeNumber } from './route.ts';
import { withUpload } from './upload.ts';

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
    summary: "Uploads a zip of seeds and starts to load it into the caller's tenant",
    query: submission,
    status: 202,
    async handle(call) {
      const { core, actor, query, request, seeds } = call;
      demandSeedRight(actor);
      refuseLargeFile(Number(request.get('Content-Length') ?? 0), core.limits.fileBytes);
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
    summary: "Starts to load the server's seed folder again, for the caller's tenant",
    status: 202,
    handle: async (call) => accepted(call, await reloadSeeds(call.core, call.actor, call.seeds)),
  }),
  route({
    method: 'get',
    path: '/api/seed-packages',
    summary: 'Lists seed packages, newest first',
    query: z.strictObject(paging),
    handle({ core, actor, query }) {
      demandSeedRight(actor);
      return withSession(core.pool, actor.tenant, (session) => listPackages(session, query, historyLinks(core, actor)));
    },
  }),
  route({
    method: 'get',
    path: '/api/seed-packages/:id',
    summary: 'Reads a seed package; with `wait`, as soon as it has ended',
    params: z.object({ id: wholeNumber }),
    query: z.strictObject(waiting),
    handle(call) {
      const { core, actor, params, query } = call;
      demandSeedRight(actor);
      return query.wait > 0
        ? awaitPackage(core, actor.tenant, params.id, whileWaiting(call), historyLinks(core, actor))
        : readPackage(core, actor.tenant, params.id, historyLinks(core, actor));
    },
  }),
];
