// Holds real answers against the OpenAPI document that the shared server gives.
import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { inject } from 'vitest';

const served = await fetch(`${inject('server').url}/api/openapi.json`);
if (!served.ok) throw new Error(`The OpenAPI document is not served: ${await served.text()}`);
export const document = await served.json();

/** Where several fit a path, the one with the fewest parameters is first. */
export const operations = Object.entries(document.paths)
  .flatMap(([template, methods]) => {
    const pattern = new RegExp(`^${template.replaceAll('.', '\\.').replace(/\{\w+\}/g, '[^/]+')}/?$`, 'i');
    return Object.entries(methods).map(([method, operation]) => ({ ...operation, method, template, pattern }));
  })
  .sort((a, b) => a.template.split('{').length - b.template.split('{').length);

export function operationAt(method, address) {
  const { pathname } = new URL(`http://server${address}`);
  return operations.find((each) => each.method === method.toLowerCase() && each.pattern.test(pathname));
}

/** The document leaves room for a later release's properties. This release must declare all of its own. */
function closed(schema) {
  return JSON.parse(JSON.stringify(schema), (key, value) => {
    if (key === '$ref') return value.split('/').at(-1);
    return value?.type === 'object' && value.properties ? { additionalProperties: false, ...value } : value;
  });
}

// Each schema is compiled when it is first needed, and as quickly as can be. A test of its own validates the document.
const ajv = new Ajv2020({
  strict: false,
  meta: false,
  validateSchema: false,
  inlineRefs: false,
  code: { optimize: false },
});
addFormats(ajv);
for (const [name, schema] of Object.entries(document.components.schemas)) ajv.addSchema(closed(schema), name);
const validators = new Map();

export function faultsOfJson(schema, json) {
  if (!validators.has(schema)) validators.set(schema, ajv.compile(closed(schema)));
  const validate = validators.get(schema);
  if (validate(json)) return [];
  return validate.errors.map(({ instancePath, message, params }) =>
    [`body${instancePath}`, message, params.additionalProperty].filter(Boolean).join(' '),
  );
}

function resolved(object) {
  const [, , kind, name] = object?.$ref?.split('/') ?? [];
  return name ? document.components[kind][name] : object;
}

function faultsOfBody(content, { headers, body, bytes }) {
  if (!content) return bytes.length > 0 ? ['it has a body'] : [];
  const type = headers.get('Content-Type')?.split(';')[0];
  const media = content[type] ?? content['*/*'];
  if (!media) return [`the media type ${type} is not declared`];
  if (content[type] && type.endsWith('json')) return faultsOfJson(media.schema, body);
  const events = media['x-event-data'] ? Array.from(body.matchAll(/^data: ([^\n]*)/gm)) : [];
  return events.flatMap(([, data]) => faultsOfJson(media['x-event-data'], JSON.parse(data)));
}

/** How an answer, as `Client.request` gives it, departs from the document. */
export function faultsOf(method, address, answer) {
  const isConsole = !/^\/(api|webhook|healthz|metrics)\b/.test(address);
  const operation = operationAt(method, address);
  if (!operation && (isConsole || answer.status >= 400)) return [];
  if (!operation) return ['the route is not declared'];
  // A worker's own port has only a few of the routes.
  if (answer.status === 404 && answer.body.code === 'route_not_found') return [];
  const response = resolved(operation.responses[answer.status]);
  if (!response) return ['the status is not declared'];
  const missing = Object.entries(response.headers ?? {})
    .filter(([name, header]) => resolved(header).required && !answer.headers.has(name))
    .map(([name]) => `the header ${name} is missing`);
  return [...missing, ...faultsOfBody(response.content, answer)];
}

export function demandConformance(method, address, answer) {
  // The answer to HEAD is that to GET, less all that there is to check.
  const faults = method === 'HEAD' ? [] : faultsOf(method, address, answer);
  if (faults.length === 0) return;
  const what = `${method} ${address} answered ${answer.status}, and not as the OpenAPI document says`;
  throw new Error(`${what}: ${faults.join('; ')}.\n${answer.bytes.toString().slice(0, 2000)}`);
}
