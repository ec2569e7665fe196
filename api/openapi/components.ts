import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** Drops what zod says to no purpose: the bounds of a safe integer, a format's pattern, and that keys are strings. */
function tidy(json: JsonSchema): void {
  if (json.maximum === Number.MAX_SAFE_INTEGER) delete json.maximum;
  if (json.minimum === Number.MIN_SAFE_INTEGER) delete json.minimum;
  if (json.format) delete json.pattern;
  if (isDeepStrictEqual(json.propertyNames, { type: 'string' })) delete json.propertyNames;
}

/** Turns zod schemas into JSON Schema, and gathers those that have an `id` as the document's components. */
export class Components {
  readonly #named = new Map<string, JsonSchema>();

  get schemas(): Record<string, JsonSchema> {
    return Object.fromEntries([...this.#named].sort(([a], [b]) => a.localeCompare(b, 'en')));
  }

  ofRequest(schema: z.ZodType): JsonSchema {
    return this.#convert(schema, 'input', (json, source) => {
      // A query's `true` is text to zod and a boolean to OpenAPI.
      if (source instanceof z.ZodPipe && source.out instanceof z.ZodBoolean) json.type = 'boolean';
    });
  }

  ofAnswer(schema: z.ZodType): JsonSchema {
    return this.#convert(schema, 'output', (json) => {
      // A client that was generated from this release must accept the properties that a later one adds.
      if (json.additionalProperties === false) delete json.additionalProperties;
    });
  }

  #convert(schema: z.ZodType, io: 'input' | 'output', adjust: (json: JsonSchema, source: unknown) => void): JsonSchema {
    const converted = z.toJSONSchema(schema, {
      io,
      override({ jsonSchema, zodSchema }) {
        tidy(jsonSchema);
        adjust(jsonSchema, zodSchema);
      },
    });
    const moved = JSON.stringify(converted).replaceAll('"#/$defs/', '"#/components/schemas/');
    const { $schema: _, $defs = {}, ...json } = JSON.parse(moved) as JsonSchema;
    for (const [name, named] of Object.entries($defs)) {
      if (!isDeepStrictEqual(named, this.#named.get(name) ?? named))
        throw new Error(`Two different schemas have the id "${name}".`);
      this.#named.set(name, named);
    }
    return json;
  }
}
