import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { ROUTES } from '../../api/app.ts';
import { document, operationAt, operations } from './conformance.ts';

const parameter = (method, path, name) => operationAt(method, path).parameters.find((each) => each.name === name);

test('the document is valid OpenAPI 3.1, and its references resolve', async () => {
  const validator = new Validator();
  expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
  expect(validator.version).toBe('3.1');
  expect(() => validator.resolveRefs()).not.toThrow();
});

test('every route is an operation with an id of its own, its path parameters and its need of a token', () => {
  const described = operations.map(({ method, template, parameters, security }) => ({
    route: `${method} ${template.replace(/\{(\w+)\}/g, ':$1')}`,
    inPath: parameters.filter((each) => each.in === 'path' && each.required).map(({ name }) => name),
    needsToken: security.length > 0 && security.every((each) => each.bearer),
  }));
  const declared = ROUTES.map(({ method, path, open }) => ({
    route: `${method} ${path}`,
    inPath: path.match(/(?<=:)\w+/g) ?? [],
    needsToken: !open,
  }));
  const byRoute = (a, b) => a.route.localeCompare(b.route);
  expect(described.sort(byRoute)).toEqual(declared.sort(byRoute));
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(ROUTES.length);
});

test('no route of a feature has fallen into the section for the server', () => {
  const paths = operations.filter(({ tags }) => tags.includes('Server')).map(({ template }) => template);
  expect(paths.filter((path) => /^\/api\/(?!docs|openapi)/.test(path))).toEqual([]);
  expect(operationAt('GET', '/api/records/Order/export').tags).toEqual(['Exports']);
});

test('an answer leaves room for later properties, and a request that refuses unknown ones says so', () => {
  const answers = JSON.stringify([operations.map(({ responses }) => responses), document.components.schemas]);
  expect(answers).not.toContain('"additionalProperties":false');
  const { schema } = operationAt('POST', '/api/tokens').requestBody.content['application/json'];
  expect(schema).toMatchObject({ required: ['name'], additionalProperties: false });
});

test('parameters are described as an address spells them', () => {
  expect(parameter('GET', '/api/imports', 'mine').schema).toEqual({ type: 'boolean' });
  expect(parameter('GET', '/api/imports', 'limit')).toMatchObject({
    required: false,
    schema: { type: 'integer', maximum: 1000, default: 100 },
  });
  expect(parameter('POST', '/api/imports', 'dryRun').schema).toEqual({ type: 'boolean' });
  expect(parameter('POST', '/api/imports', 'keys')).toMatchObject({ explode: false, schema: { type: 'array' } });
  expect(parameter('POST', '/api/imports', 'mapping').content).toHaveProperty(['application/json']);
  expect(parameter('POST', '/api/imports', 'Idempotency-Key')).toMatchObject({ in: 'header', required: false });
  expect(parameter('GET', '/api/actions', 'model').required).toBe(true);
  expect(parameter('GET', '/api/actions', 'objectIds').required).toBe(false);
});
