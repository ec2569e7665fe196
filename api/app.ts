import { promisify } from 'node:util';
import express, { type Express, type Request, type Response, type Router } from 'express';
import helmet from 'helmet';
import { z } from 'zod';
import { authenticate } from '../core/access/tokens.ts';
import { Refusal } from '../core/errors.ts';
import { addToLogContext } from '../core/log.ts';
import { keepExactNumbers } from '../core/values/exact-json.ts';
import { accessRoutes, bearerToken } from './access.ts';
import { actionRoutes } from './actions.ts';
import { commentRoutes } from './comments.ts';
import { consoleRouter } from './console.ts';
import { dashboardRoutes } from './dashboards.ts';
import { docsRoutes } from './docs.ts';
import { exportRoutes } from './exports.ts';
import { fieldHookRoutes } from './field-hooks.ts';
import { fileRoutes } from './files.ts';
import { formRoutes } from './forms.ts';
import { healthRoutes } from './health.ts';
import { importRoutes } from './imports.ts';
import { inspectionRoutes } from './inspections.ts';
import { integrationRoutes } from './integrations.ts';
import { layoutRoutes } from './layouts.ts';
import { menuRoutes } from './menus.ts';
import { messageRoutes } from './messages.ts';
import { metricsRoutes } from './metrics.ts';
import { modelRoutes } from './models.ts';
import { observeRequest } from './observe-request.ts';
import { answerProblem } from './problem.ts';
import { recordRoutes } from './records.ts';
import { parseInput, type Route, type Services } from './route.ts';
import { searchRoutes } from './search.ts';
import { seedPackageRoutes } from './seed-packages.ts';
import { settingRoutes } from './settings.ts';
import { webhookRoutes } from './webhooks.ts';
import { wizardRoutes } from './wizards.ts';

export const ROUTES: Route[] = [
  ...healthRoutes,
  ...metricsRoutes,
  ...accessRoutes,
  ...searchRoutes,
  // These come before the records' own, whose :id would take their last word.
  ...exportRoutes,
  ...inspectionRoutes,
  ...seedPackageRoutes,
  ...layoutRoutes,
  ...recordRoutes,
  ...fileRoutes,
  ...importRoutes,
  ...actionRoutes,
  ...wizardRoutes,
  ...messageRoutes,
  ...modelRoutes,
  ...dashboardRoutes,
  ...fieldHookRoutes,
  ...menuRoutes,
  ...commentRoutes,
  ...formRoutes,
  ...settingRoutes,
  ...integrationRoutes,
  ...webhookRoutes,
  ...docsRoutes(() => ROUTES),
];

const NO_QUERY = z.strictObject({});

// Any content type, because `curl -d` calls its JSON a form. No cookie is a login, so no other site can use that.
const readJson = promisify(express.json({ type: () => true, limit: '16mb', reviver: keepExactNumbers }));

async function actorOf({ core }: Services, request: Request) {
  const actor = await authenticate(core.pool, bearerToken(request));
  addToLogContext({ tenant: actor.tenant.name, userId: actor.userId });
  return actor;
}

async function serve(route: Route, services: Services, request: Request, response: Response): Promise<void> {
  const read = async () => {
    if (route.body) await readJson(request, response);
    response.status(route.status ?? 200);
    return {
      ...services,
      request,
      response,
      params: route.params && parseInput(route.params, request.params, 'path'),
      query: parseInput(route.query ?? NO_QUERY, request.query, 'query'),
      body: route.body && parseInput(route.body, request.body ?? {}, 'body'),
    };
  };
  const answer = route.open
    ? await route.handle(await read())
    : await route.handle({ actor: await actorOf(services, request), ...(await read()) });
  if (answer !== undefined) response.json(answer);
  else if (!response.writableEnded) response.end();
}

function appWith(services: Services, routes: Route[], pages: Router[]): Express {
  const app = express();
  app.set('etag', false);
  app.use(observeRequest);
  app.use(helmet());
  app.use((_request, response, next) => {
    response.set('Cache-Control', 'no-store');
    response.once('close', services.core.rightOfWay.claim());
    next();
  });
  for (const route of routes)
    app[route.method](route.path, (request, response) => serve(route, services, request, response));
  for (const router of pages) app.use(router);
  app.use((request) => {
    throw new Refusal('missing', 'route_not_found', `There is no route ${request.method} ${request.path}.`);
  });
  app.use(answerProblem);
  return app;
}

export function createApp(services: Services): Express {
  return appWith(services, ROUTES, [consoleRouter()]);
}

/** All that a worker serves on its own port. */
export function createWorkerApp(services: Services): Express {
  return appWith(services, [...healthRoutes, ...metricsRoutes], []);
}
