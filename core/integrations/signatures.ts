// The symmetric signatures of Standard Webhooks: https://www.standardwebhooks.com
import { createHmac, randomBytes } from 'node:crypto';
import { isSameSecret } from '../values/masking.ts';
import type { Integration } from './integrations.ts';

const PREFIX = 'whsec_';
const SECRET = /^whsec_[A-Za-z\d+/]{32,86}={0,2}$/;
const TOLERANCE_SECONDS = 300;

type Secrets = Pick<Integration, 'signingSecret' | 'previousSecret' | 'previousSecretUntil'>;

export function newSigningSecret(): string {
  return PREFIX + randomBytes(32).toString('base64');
}

/** `whsec_` and the base64 of 24 to 64 bytes. */
export function isSigningSecret(text: unknown): boolean {
  return typeof text === 'string' && SECRET.test(text);
}

/** The previous secret counts too, until its grace is up. */
function signatures(secrets: Secrets, id: string, timestamp: string, body: string | Uint8Array): string[] {
  const { signingSecret, previousSecret, previousSecretUntil } = secrets;
  const isInGrace = isSigningSecret(previousSecret) && Number(previousSecretUntil) > Date.now();
  return (isInGrace ? [signingSecret, String(previousSecret)] : [signingSecret]).map((secret) => {
    const hmac = createHmac('sha256', Buffer.from(secret.slice(PREFIX.length), 'base64'));
    return `v1,${hmac.update(`${id}.${timestamp}.`).update(body).digest('base64')}`;
  });
}

export function signingHeaders(secrets: Secrets, id: string, body: string | Uint8Array) {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signature = signatures(secrets, id, timestamp, body).join(' ');
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': signature };
}

/** Why a request does not pass, if it does not. */
export function faultOfSignature(
  secrets: Secrets,
  headers: Record<string, string>,
  body: Uint8Array,
): string | undefined {
  const { 'webhook-id': id, 'webhook-timestamp': timestamp = '', 'webhook-signature': given } = headers;
  if (!id || !given || !/^\d+$/.test(timestamp))
    return 'The request needs the headers webhook-id, webhook-timestamp and webhook-signature.';
  if (Math.abs(Date.now() / 1000 - Number(timestamp)) > TOLERANCE_SECONDS)
    return 'The webhook-timestamp is more than five minutes from now.';
  const wanted = signatures(secrets, id, timestamp, body);
  const matches = given.split(/,? /).some((each) => wanted.some((signature) => isSameSecret(each, signature)));
  return matches ? undefined : 'The webhook-signature does not match.';
}
