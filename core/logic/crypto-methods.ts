import { createHmac } from 'node:crypto';
import { z } from 'zod';
import { isSameSecret } from '../values/masking.ts';
import { type HostMethod, hostMethod } from './host-method.ts';

const bytes = z.union([z.string(), z.instanceof(Uint8Array)], 'Expected text or a Uint8Array');
const algorithm = z.enum(['sha1', 'sha256', 'sha384', 'sha512']);
const encoding = z.enum(['hex', 'base64', 'base64url']).default('hex');

export const CRYPTO_METHODS: Record<string, HostMethod> = {
  'crypto.hmac': hostMethod({ algorithm, key: bytes, data: bytes, encoding }, async (_tx, args) =>
    createHmac(args.algorithm, args.key).update(args.data).digest(args.encoding),
  ),
  // A header that is missing equals nothing.
  'crypto.equal': hostMethod(
    { a: z.string().optional(), b: z.string().optional() },
    async (_tx, { a, b }) => a !== undefined && b !== undefined && isSameSecret(a, b),
  ),
};
