import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import type { Answer } from '../answer.ts';
import type { Route } from '../route.ts';
import { problemJson } from '../schemas/common.ts';
import type { Components } from './components.ts';

const header = (description: string, type = 'string') => ({ description, required: true, schema: { type } });

export const HEADERS = {
  'X-Request-Id': header("The request's id in the server's log."),
  Location: header('The path at which to read what was made.'),
  'Content-Disposition': header('`attachment`, with the name of the file.'),
  'WWW-Authenticate': header('`Bearer`.'),
  'Retry-After': header('The seconds to wait.', 'integer'),
};

type HeaderName = keyof typeof HEADERS;

interface Refused {
  name: string;
  description: string;
  header?: HeaderName;
  /** Whether a route can answer so without listing the status in `refuses`. */
  fits(route: Route): boolean;
}

const always = () => true;
const needsLogin = ({ open }: Route) => !open;
const takesInput = ({ params, query, body }: Route) => Boolean(params ?? query ?? body);

const REFUSALS: Record<number, Refused> = {
  400: { name: 'Malformed', description: 'The request cannot be read, or has an unknown parameter.', fits: always },
  401: {
    name: 'Unauthenticated',
    description: 'The token, password or signature is missing, wrong or expired.',
    header: 'WWW-Authenticate',
    fits: needsLogin,
  },
  403: { name: 'Forbidden', description: 'The caller lacks the right.', fits: needsLogin },
  404: { name: 'Missing', description: 'It does not exist, or the caller may not see it.', fits: takesInput },
  409: {
    name: 'Conflict',
    description: 'It does not fit the present state, as with a stale version or a job that has ended.',
    fits: (route) => needsLogin(route) && route.method !== 'get',
  },
  413: {
    name: 'TooLarge',
    description: 'The body is larger than the limit.',
    fits: ({ body, rawBody }) => Boolean(body ?? rawBody),
  },
  422: { name: 'Invalid', description: 'A value, a rule or a script refuses it.', fits: takesInput },
  429: { name: 'Throttled', description: 'There were too many attempts.', header: 'Retry-After', fits: () => false },
  500: { name: 'Failed', description: 'Something went wrong on the server.', fits: always },
  503: { name: 'Unavailable', description: 'The server is starting, stopping or busy. Try again.', fits: always },
};

function headersNamed(...names: (HeaderName | undefined)[]) {
  const given = ['X-Request-Id', ...names].filter((name) => name !== undefined);
  return Object.fromEntries(given.map((name) => [name, { $ref: `#/components/headers/${name}` }]));
}

/** The responses that routes share, by name. */
export function refusalResponses(components: Components) {
  const content = { 'application/problem+json': { schema: components.ofAnswer(problemJson) } };
  return Object.fromEntries(
    Object.values(REFUSALS).map(({ name, description, header }) => [
      name,
      { description, headers: headersNamed(header), content },
    ]),
  );
}

function contentOf(answer: Answer, components: Components) {
  if (answer instanceof z.ZodType) return { 'application/json': { schema: components.ofAnswer(answer) } };
  const media = {
    schema: { type: 'string', format: answer.isDownload && 'binary' },
    // OpenAPI 3.1 has no way of its own to describe the items of a stream.
    'x-event-data': answer.event && components.ofAnswer(answer.event),
  };
  return Object.fromEntries(answer.mediaTypes.map((type) => [type, media]));
}

export function responsesOf(route: Route, components: Components) {
  const { answer, status = 200, otherStatuses, setsLocation, refuses = [] } = route;
  const isDownload = !(answer instanceof z.ZodType) && answer.isDownload;
  const headers = headersNamed(setsLocation && 'Location', isDownload ? 'Content-Disposition' : undefined);
  const content = contentOf(answer, components);
  const successes = Object.entries({ [status]: answer.description ?? STATUS_CODES[status], ...otherStatuses }).map(
    ([code, description]) => [code, { description, headers, content: code === '204' ? undefined : content }],
  );
  const refusals = Object.entries(REFUSALS)
    .filter(([code, { fits }]) => fits(route) || refuses.some((listed) => String(listed) === code))
    .map(([code, { name }]) => [code, { $ref: `#/components/responses/${name}` }]);
  return Object.fromEntries([...successes, ...refusals]);
}
