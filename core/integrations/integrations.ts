import type { z } from 'zod';
import { type Session, tableIn } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import { findNamed } from '../models/spelling.ts';
import { systemActor } from '../records/actor.ts';
import type { Store, Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { txOn } from '../records/tx.ts';
import { SECONDS_PER_DAY } from '../values/calendar.ts';
import { timeZoneNamed } from '../values/time-zones.ts';
import { quoted } from '../values/unreadable.ts';
import {
  type EventType,
  INTEGRATION,
  type IntegrationType,
  integrationInfoSchema,
  LISTENER,
} from './integration-models.ts';

/** A DynamicIntegration record, with what it listens to. */
export interface Integration {
  id: number;
  name: string;
  type: IntegrationType;
  organization: { id: number; name: string };
  httpMethod: 'GET' | 'POST';
  url: string | null;
  active: boolean;
  description: string | null;
  enableLogic: number | null;
  coreLogic: number | null;
  effectiveDate: Date | null;
  expiryDate: Date | null;
  /** The first moment at which it has expired. */
  endsAt: Date | null;
  username: string;
  webhookKey: string | null;
  verifySignature: boolean;
  signingSecret: string;
  previousSecret: string | null;
  previousSecretUntil: Date | null;
  disabledReason: string | null;
  info: z.output<typeof integrationInfoSchema>;
  /** An empty event stands for all three. */
  listeners: { model: number; event: EventType | null }[];
}

/** An expiry date without a time of day includes that day. */
function endOf(expiry: Date, timeZone: string): Date {
  const zone = timeZoneNamed(timeZone);
  const instant = expiry.getTime() / 1000;
  const wallTime = instant + zone.offsetAt(instant);
  const nextDay = wallTime % SECONDS_PER_DAY === 0 ? zone.startOfDay(wallTime + SECONDS_PER_DAY) : undefined;
  return nextDay === undefined ? expiry : new Date(nextDay * 1000);
}

async function loadIntegrations(session: Session): Promise<Integration[]> {
  const { rows } = await session.client.query<Integration & { extInfo: string | null }>(`
    select i.*, json_build_object('id', o.id, 'name', o.name) as organization, to_json(array(
      select json_build_object('model', "domainClass", 'event', "listenEvent")
      from ${tableIn(session, LISTENER.name)} where integration = i.id
    )) as listeners
    from ${tableIn(session, INTEGRATION.name)} i join ${tableIn(session, 'Organization')} o on o.id = i.organization`);
  return rows.map(({ extInfo, ...row }) => ({
    ...row,
    endsAt: row.expiryDate && endOf(row.expiryDate, session.tenant.timeZone),
    info: integrationInfoSchema.parse(JSON.parse(extInfo ?? '{}')),
  }));
}

export const allIntegrations = perCatalog(loadIntegrations);

/** For a caller outside any transaction. */
export async function currentIntegrations(store: Store, session: Session): Promise<Integration[]> {
  return allIntegrations(txOn(session, store, systemActor(session.tenant), await store.catalogs.current(session)));
}

export async function integrationNamed(tx: Tx, nameOrId: string): Promise<Integration> {
  const found = findNamed(await allIntegrations(tx), nameOrId);
  if (found) return found;
  throw new Refusal('missing', 'integration_not_found', `There is no integration named ${quoted(nameOrId)}.`);
}

export function isInEffect({ effectiveDate, endsAt }: Integration, now = new Date()): boolean {
  return !(effectiveDate && now < effectiveDate) && !(endsAt && now >= endsAt);
}

/** What both kinds of script see. Only one that checks a sender's signature has a use for the secret. */
export function commonVariables(integration: Integration) {
  const { id, name, type, description, httpMethod, url, effectiveDate, expiryDate, info, organization } = integration;
  const shown = { id, name, type, description, httpMethod, url, effectiveDate, expiryDate, extInfo: info };
  return {
    integration: type === 'INCOMING' ? { ...shown, signingSecret: integration.signingSecret } : shown,
    organization,
  };
}
