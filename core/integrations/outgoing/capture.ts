// Puts the events of a write into the outbox, in the write's own transaction.
import { copyRows } from '../../db/copy.ts';
import { tableIn } from '../../db/session.ts';
import { callJobs } from '../../jobs/job-calls.ts';
import { AUDIT_FIELDS } from '../../models/audit-fields.ts';
import type { Field, Model } from '../../models/model.ts';
import { type Change, recordOf } from '../../records/change.ts';
import type { Behaviour, Tx } from '../../records/context.ts';
import { loadLists } from '../../records/find.ts';
import { isKeptElsewhere } from '../../records/other-sides.ts';
import type { Row } from '../../records/row.ts';
import { type RecordJson, valueToJson } from '../../records/to-json.ts';
import { allIntegrations, type Integration, isInEffect } from '../integrations.ts';

/** What a delivery's `data` holds. References have no labels yet. */
export interface EventData {
  object: RecordJson;
  /** For an update, the earlier values of the fields that it changed. */
  old?: RecordJson;
}

const EVENT_OF = { create: 'CREATE', update: 'UPDATE', delete: 'DELETE' } as const;
const COLUMNS = ['integration', 'model', 'modelName', 'record', 'event', 'data'];
const reference = (id: number) => ({ id });

function jsonOf(row: Row, fields: readonly Field[]): RecordJson {
  const json: RecordJson = {};
  for (const field of fields) if (!field.secret) json[field.name] = valueToJson(field, row[field.name], reference);
  return json;
}

/** One that Millrace has disabled goes on collecting. One hears nothing of its own writes, or it might never stop. */
function isListening({ actor }: Tx, model: Model, integration: Integration): boolean {
  const { active, disabledReason, username, listeners } = integration;
  const isOn = (active || disabledReason !== null) && isInEffect(integration);
  return isOn && username !== actor.username && listeners.some((listener) => listener.model === model.id);
}

function hears({ listeners }: Integration, model: Model, { kind }: Change): boolean {
  return listeners.some((each) => each.model === model.id && (each.event ?? EVENT_OF[kind]) === EVENT_OF[kind]);
}

/** Fills in the lists that the caller has not read, on copies where it must. */
async function wholeRecords(tx: Tx, model: Model, changes: Change[], into: WeakMap<Change, Row>): Promise<void> {
  for (const field of model.fields.filter(({ list }) => list?.kind === 'own')) {
    const lacking = changes.filter((change) => recordOf(change)[field.name] === undefined);
    for (const change of lacking) into.set(change, into.get(change) ?? { ...recordOf(change) });
    await loadLists(
      tx,
      lacking.map((change) => into.get(change) as Row),
      [field],
    );
  }
}

export async function captureEvents(tx: Tx, model: Model): Promise<Behaviour | undefined> {
  const integrations = (await allIntegrations(tx)).filter((each) => isListening(tx, model, each));
  if (integrations.length === 0) return undefined;
  // A list that other records keep may be huge, and is read when the event is sent.
  const fields = [...AUDIT_FIELDS, ...model.fields.filter((field) => !isKeptElsewhere(field))];
  const whole = new WeakMap<Change, Row>();
  const heard = (changes: Change[]) =>
    changes.filter((change) => integrations.some((each) => hears(each, model, change)));
  const dataOf = (change: Change): EventData => ({
    object: jsonOf(whole.get(change) ?? recordOf(change), fields),
    old: change.kind === 'update' ? jsonOf(change.before, change.fields) : undefined,
  });
  return {
    // Before the write, because a deleted record's lists go with it.
    beforeWrite: (tx, changes) => wholeRecords(tx, model, heard(changes), whole),
    async afterWrite(tx, changes) {
      const rows = heard(changes).flatMap((change) => {
        const [record, event, data] = [recordOf(change).id, EVENT_OF[change.kind], JSON.stringify(dataOf(change))];
        return integrations
          .filter((each) => hears(each, model, change))
          .map(({ id }) => ({ integration: id, model: model.id, modelName: model.name, record, event, data }));
      });
      if (rows.length === 0) return;
      await copyRows(tx, tableIn(tx, '_deliveries'), COLUMNS, rows);
      await callJobs(tx, 'outgoing', [...new Set(rows.map(({ integration }) => integration))]);
    },
  };
}
