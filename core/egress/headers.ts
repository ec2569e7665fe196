import { z } from 'zod';

/** They describe the connection, which is not a script's to say. */
const OF_THE_CONNECTION = /^(host|connection|content-length|transfer-encoding|upgrade|expect|te|trailer|keep-alive)$/i;

const name = z.string().refine((text) => /^[\w!#$%&'*+.^`|~-]+$/.test(text) && !OF_THE_CONNECTION.test(text));
const value = z
  .union([z.string(), z.number(), z.boolean()], 'Expected text')
  .transform(String)
  .refine(
    (text) => /^[\t\x20-\x7e\xa0-\xff]*$/.test(text),
    'Expected Latin-1 text without line breaks. Encode other text',
  );

/** The headers that a script asks for, with their names in lower case. */
export const headersSchema = z
  .record(name, value, {
    error: ({ code }) => (code === 'invalid_key' ? 'Not a header that a script can set' : undefined),
  })
  .transform((headers) => Object.fromEntries(Object.entries(headers).map(([key, text]) => [key.toLowerCase(), text])));

/** A body as it is sent, and its type unless the headers give one. */
export function encodedBody(body: unknown): { body: string | Uint8Array; type: string } {
  if (body instanceof Uint8Array) return { body, type: 'application/octet-stream' };
  if (typeof body === 'string') return { body, type: 'text/plain; charset=utf-8' };
  return { body: JSON.stringify(body), type: 'application/json' };
}
