// A stored event as scripts and receivers see it.

import { modelWithId } from '../../models/catalog.ts';
import type { Field, Model } from '../../models/model.ts';
import type { Tx } from '../../records/context.ts';
import { isKeptElsewhere } from '../../records/other-sides.ts';
import type { Row } from '../../records/row.ts';
import { isInScope } from '../../records/scope.ts';
import { type RecordJson, recordsToJson, targetLabels } from '../../records/to-json.ts';
import type { Integration } from '../integrations.ts';
import type { EventData } from './capture.ts';
import type { Due } from './outbox.ts';

const PAST = { CREATE: 'created', UPDATE: 'updated', DELETE: 'deleted' };

export interface Event extends EventData {
  delivery: Due;
  /** The record belongs to an organization that the integration does not see. */
  isForeign?: boolean;
}

type Reference = { id: number; label?: string | null };

function referencesIn(value: unknown): Reference[] {
  return [value].flat().filter((each) => typeof each === 'object' && each !== null && 'id' in each) as Reference[];
}

async function addLabels(tx: Tx, field: Field, records: RecordJson[]): Promise<void> {
  const references = records
    .flatMap((record) => referencesIn(record[field.name]))
    .filter(({ label }) => label === undefined);
  const labels = await targetLabels(tx, field, [{ id: 0, version: 0, [field.name]: references.map(({ id }) => id) }]);
  for (const each of references) each.label = labels.get(each.id) ?? null;
}

async function addListsKeptElsewhere(tx: Tx, model: Model, objects: RecordJson[]): Promise<void> {
  const lists = model.fields.filter(isKeptElsewhere);
  if (lists.length === 0) return;
  const records = await recordsToJson(
    tx,
    model,
    objects.map(({ id }) => ({ id }) as Row),
    lists,
  );
  for (const [index, object] of objects.entries())
    for (const { name } of lists) if (records[index]?.[name]) object[name] = records[index][name];
}

/** The root organization's integrations hear of every record. */
function isForeign(tx: Tx, { organization }: Integration, model: Model, { object }: Event): boolean {
  if (organization.id === tx.tenant.rootOrganization) return false;
  const name = model.organizationField?.name ?? '';
  return !isInScope(tx.actor, model, { [name]: referencesIn(object[name])[0]?.id ?? null });
}

/** With labels and lists as far as `tx.actor` may read them now. */
export async function eventsOf(tx: Tx, integration: Integration, deliveries: Due[]): Promise<Event[]> {
  const events = deliveries.map((delivery): Event => ({ delivery, ...JSON.parse(delivery.data) }));
  for (const [id, some] of Map.groupBy(events, ({ delivery }) => delivery.model)) {
    const model = modelWithId(tx, id);
    if (!model) continue;
    const objects = some.map(({ object }) => object);
    const records = [...objects, ...some.flatMap(({ old }) => (old ? [old] : []))];
    for (const field of model.fields) if (field.target) await addLabels(tx, field, records);
    await addListsKeptElsewhere(tx, model, objects);
    for (const event of some) event.isForeign = isForeign(tx, integration, model, event);
  }
  return events;
}

export function eventVariables({ delivery, object, old }: Event) {
  const { event, model, modelName } = delivery;
  return {
    eventType: event,
    objectType: { id: model, name: modelName, shortName: modelName },
    object,
    newObject: event === 'DELETE' ? undefined : object,
    oldObject: event === 'DELETE' ? object : old,
  };
}

/** The shape that Standard Webhooks recommends. */
export function defaultBody({ delivery, object, old }: Event) {
  const type = `${delivery.modelName}.${PAST[delivery.event]}`;
  return { type, timestamp: delivery.occurredAt.toISOString(), data: object, previous: old };
}
