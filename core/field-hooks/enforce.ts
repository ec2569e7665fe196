import type { Problem } from '../errors.ts';
import type { Model, Values } from '../models/model.ts';
import { can } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import type { Row } from '../records/row.ts';
import { emptyOf, recordForm } from './hooked-form.ts';
import { judge } from './judge.ts';
import { isOffered, type Ruling, settle } from './settle.ts';
import { Sheet } from './sheet.ts';

interface Save {
  given: Values;
  before: Row | undefined;
  /** The names of the fields that the form shows. */
  fields: Iterable<string>;
}

export interface Judgement {
  problems: Problem[];
  /** The fields that linkage hides. */
  hidden: Set<string>;
  /** Those that it made not required. */
  optional: Set<string>;
  /** Those whose given value is just what a default or linkage hook gives. */
  filled: Set<string>;
}

/** What a model's field hooks say to a save through a form. It changes no value. */
export async function judgeFields(tx: Tx, model: Model, { given, before, fields }: Save): Promise<Judgement> {
  const form = await recordForm(tx, model, before, fields);
  const sent = model.fields.filter(({ name }) => given[name] !== undefined);
  const values = Object.fromEntries(sent.map((field) => [field.name, given[field.name] ?? emptyOf(field)]));
  const unknown = before && !can(tx.actor, 'GET', model.name) ? Object.keys(values) : [];
  const sheet = new Sheet(tx, { ...form, unknown }, values);
  const rulings = await settle(sheet, { wantsDefault: ({ field }) => sent.includes(field), choose: () => undefined });
  const those = (test: (ruling: Ruling) => boolean) => new Set(rulings.filter(test).map(({ field }) => field.name));
  return {
    problems: await judge(sheet, rulings, (name) => form.fields.some((field) => field.name === name)),
    hidden: those(({ display }) => display === 'hide'),
    optional: those(({ required }) => required === false),
    filled: those((ruling) => isOffered(ruling, values[ruling.field.name])),
  };
}
