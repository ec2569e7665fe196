import { randomBytes } from 'node:crypto';
import type { Tenant } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import { modelNamed } from '../models/catalog.ts';
import type { Tx } from '../records/context.ts';
import { getRow, updateRecord } from '../records/save.ts';
import { quoted } from '../values/unreadable.ts';
import { INTEGRATION } from './integration-models.ts';
import { newSigningSecret } from './signatures.ts';

/** The number is the tenant, which says in which schema to look for the rest. */
const WEBHOOK_KEY = /^whk_(\d{1,9})_[\w-]{43}$/;

export function newWebhookKey({ id }: Tenant): string {
  return `whk_${id}_${randomBytes(32).toString('base64url')}`;
}

export function tenantIdIn(key: string): number | undefined {
  const id = WEBHOOK_KEY.exec(key)?.[1];
  return id === undefined ? undefined : Number(id);
}

/** The answer goes into an exec record, so it does not hold the keys. */
export async function regenerateKeys(tx: Tx, ids: number[]): Promise<string> {
  const model = modelNamed(tx.catalog, INTEGRATION.name);
  for (const id of ids) {
    const { name, type } = await getRow(tx, model, id);
    if (type !== 'INCOMING')
      throw new Refusal(
        'conflict',
        'not_incoming',
        `The integration ${quoted(String(name))} is outgoing, and has no URL here.`,
      );
    await updateRecord(tx, model, id, { webhookKey: newWebhookKey(tx.tenant) });
  }
  return "The old URL no longer works. The new key is the integration's webhookKey.";
}

export async function rotateSecret(
  tx: Tx,
  id: number,
  { graceSeconds, secret }: { graceSeconds: number; secret?: string },
) {
  const model = modelNamed(tx.catalog, INTEGRATION.name);
  const { signingSecret: previousSecret, version } = await getRow(tx, model, id);
  const until = new Date((Math.floor(Date.now() / 1000) + graceSeconds) * 1000);
  const values = {
    signingSecret: secret ?? newSigningSecret(),
    previousSecretUntil: until.toISOString().replace('.000Z', 'Z'),
  };
  await updateRecord(tx, model, id, { ...values, previousSecret }, version);
  return values;
}
