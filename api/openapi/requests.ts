import type { z } from 'zod';
import type { Route } from '../route.ts';
import type { Components, JsonSchema } from './components.ts';

type Place = 'path' | 'query' | 'header';

function alternatives(schema: JsonSchema): JsonSchema[] {
  if (Array.isArray(schema.type)) return schema.type.map((type) => ({ ...schema, type }));
  return (schema.anyOf?.flatMap(alternatives) ?? [schema]).filter(({ type }) => type !== 'null');
}

/** Many parameters share their schema with a body's property. Of its forms, this picks the one that an address can hold. */
function spelling(schema: JsonSchema) {
  const forms = alternatives(schema);
  const [flag, text, list, object] = ['boolean', 'string', 'array', 'object'].map((wanted) =>
    forms.find(({ type }) => type === wanted),
  );
  if (flag) return { schema: flag };
  if (text) return { schema: list ? { ...list, items: text } : text };
  if (list) return { schema: list, explode: false };
  return object ? { content: { 'application/json': { schema: object, example: {} } } } : { schema };
}

function parametersIn(place: Place, source: z.ZodType | undefined, components: Components): object[] {
  if (!source) return [];
  const { properties = {}, ...whole } = components.ofRequest(source);
  // JSON Schema's own list would include a parameter whose preprocessing makes up for its absence.
  const required = source.safeParse({}).error?.issues.map(({ path }) => path[0]) ?? [];
  const named = Object.entries(properties as Record<string, JsonSchema>).map(([name, { description, ...schema }]) => ({
    name,
    in: place,
    description,
    required: required.includes(name),
    ...spelling(schema),
  }));
  if (place !== 'query' || !whole.additionalProperties) return named;
  const schema = { type: 'object', additionalProperties: { type: 'string' } };
  return [...named, { name: 'values', in: place, description: whole.description, schema, explode: true, example: {} }];
}

export function parametersOf({ params, query, headers }: Route, components: Components): object[] {
  return [
    ...parametersIn('path', params, components),
    ...parametersIn('query', query, components),
    ...parametersIn('header', headers, components),
  ];
}

const BYTES = { type: 'string', format: 'binary' };

const RAW_BODIES = {
  file: {
    description: 'The file: the multipart field `file`, or the whole body. Fields before it can stand for the query.',
    required: true,
    content: {
      'multipart/form-data': { schema: { type: 'object', properties: { file: BYTES }, required: ['file'] } },
      'application/octet-stream': { schema: BYTES },
    },
  },
  anything: {
    description: 'Whatever the sender has to say.',
    content: { 'application/json': { schema: {}, example: {} }, '*/*': { schema: BYTES } },
  },
};

export function requestBodyOf({ body, rawBody }: Route, components: Components): object | undefined {
  if (!body) return rawBody && RAW_BODIES[rawBody];
  // A request without a body counts as an empty object.
  const required = !body.safeParse({}).success;
  return { required, content: { 'application/json': { schema: components.ofRequest(body) } } };
}
