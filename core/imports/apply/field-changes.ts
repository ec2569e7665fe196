import type { Field, Model } from '../../models/model.ts';
import { can } from '../../records/actor.ts';
import type { Change } from '../../records/change.ts';
import type { Tx } from '../../records/context.ts';
import { targetLabels, valueToJson } from '../../records/to-json.ts';
import type { RowResult } from './row-result.ts';

/** The values are spelt as the API spells them. They are left out where the submitter may not read them. */
export interface FieldChange {
  model: string;
  id: number;
  field: string;
  from?: unknown;
  to?: unknown;
}

interface Update {
  result: RowResult;
  model: Model;
  change: Extract<Change, { kind: 'update' }>;
}

/** What each row changed in records that existed, hooks' changes included. */
export async function describeChanges(tx: Tx, results: RowResult[]): Promise<Map<RowResult, FieldChange[]>> {
  const updates = results.flatMap((result) =>
    [result, ...(result.more ?? [])].flatMap(({ model, change }): Update[] =>
      model && change?.kind === 'update' ? [{ result, model, change }] : [],
    ),
  );
  const changed = updates.flatMap(({ change }) =>
    change.fields.filter(({ target }) => target).map((field) => ({ field, change })),
  );
  const labels = new Map<Field, Map<number, string | null>>();
  for (const [field, all] of Map.groupBy(changed, (each) => each.field)) {
    labels.set(
      field,
      await targetLabels(
        tx,
        field,
        all.flatMap(({ change }) => [change.before, change.after]),
      ),
    );
  }

  const described = new Map<RowResult, FieldChange[]>();
  for (const { result, model, change } of updates) {
    const changes = change.fields.map((field): FieldChange => {
      const place = { model: model.name, id: change.before.id, field: field.name };
      if (field.secret || !can(tx.actor, 'GET', model.name)) return place;
      const [from, to] = [change.before, change.after].map((row) =>
        valueToJson(field, row[field.name], (id) => ({ id, label: labels.get(field)?.get(id) ?? null })),
      );
      return { ...place, from, to };
    });
    described.set(result, [...(described.get(result) ?? []), ...changes]);
  }
  return described;
}
