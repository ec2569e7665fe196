import type { Route } from '../route.ts';
import { Components } from './components.ts';
import { parametersOf, requestBodyOf } from './requests.ts';
import { HEADERS, refusalResponses, responsesOf } from './responses.ts';
import { TAGS, tagOf } from './tags.ts';

const DESCRIPTION = `A durable job service for business data.

To try a route, get a token from \`POST /api/login\` and enter it under **Authorize**. The calls are real.

A later release may add properties to any answer, so ignore those that you do not know.`;

const BEARER = { type: 'http', scheme: 'bearer', description: 'A token from `POST /api/login`, or an API token.' };
const WITH_TOKEN = { bearer: [] };

function securityOf({ open, readsToken }: Route): object[] {
  if (!open) return [WITH_TOKEN];
  return readsToken ? [{}, WITH_TOKEN] : [];
}

export function openApiDocument(routes: readonly Route[], version: string) {
  const components = new Components();
  const operationOf = (route: Route) => ({
    operationId: route.operationId,
    summary: route.summary,
    tags: [tagOf(route.path)],
    security: securityOf(route),
    parameters: parametersOf(route, components),
    requestBody: requestBodyOf(route, components),
    responses: responsesOf(route, components),
  });
  const byPath = Map.groupBy(routes, ({ path }) => path.replace(/:(\w+)/g, '{$1}'));
  const paths = [...byPath].map(([path, sharing]) => [
    path,
    Object.fromEntries(sharing.map((route) => [route.method, operationOf(route)])),
  ]);
  const responses = refusalResponses(components);
  return {
    openapi: '3.1.0',
    info: { title: 'Millrace', version, description: DESCRIPTION },
    tags: TAGS.map(({ name, description }) => ({ name, description })),
    paths: Object.fromEntries(paths),
    components: { securitySchemes: { bearer: BEARER }, headers: HEADERS, responses, schemas: components.schemas },
  };
}
