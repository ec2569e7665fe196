import type { Problem } from '../errors.ts';
import { type Field, type Model, sameValue, type Values } from '../models/model.ts';
import { can } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import type { Row } from '../records/row.ts';
import { emptyOf, recordForm } from './hooked-form.ts';
import { judge, withinOptions } from './judge.ts';
import { isLocked, isOffered, type Ruling, settle } from './settle.ts';
import { Sheet } from './sheet.ts';

interface Save {
  given: Values;
  before: Row | undefined;
  /** The names of the fields that the form shows. */
  fields: Iterable<string>;
  /** Whether this save gave its author no way to fill in a field. */
  isOutOfReach?(field: Field): boolean;
}

export interface Judgement {
  problems: Problem[];
  /** The fields that linkage hides. */
  hidden: Set<string>;
  /** Those that it made not required. */
  optional: Set<string>;
  /** Those whose given value is just what a default or linkage hook gives. */
  filled: Set<string>;
  /** What linkage makes of the fields that were out of reach, where their triggers have changed. */
  following: Values;
}

/** What a model's field hooks say to a save through a form. It changes no value that was given. */
export async function judgeFields(tx: Tx, model: Model, save: Save): Promise<Judgement> {
  const { given, before, fields, isOutOfReach } = save;
  const form = await recordForm(tx, model, before, fields);
  const sent = model.fields.filter(({ name }) => given[name] !== undefined);
  const values = Object.fromEntries(sent.map((field) => [field.name, given[field.name] ?? emptyOf(field)]));
  const unknown = before && !can(tx.actor, 'GET', model.name) ? Object.keys(values) : [];
  const sheet = new Sheet(tx, { ...form, unknown }, values);
  const hasMoved = (trigger?: string) =>
    trigger !== undefined && !(before && sameValue(sheet.values[trigger], form.base[trigger]));
  const following: Values = {};
  const follow = (ruling: Ruling) => {
    const { field, offers, triggers } = ruling;
    const isFixed = sent.includes(field) || (before && !field.editable);
    if (isFixed || !(isLocked(ruling) || isOutOfReach?.(field)) || !triggers.some(hasMoved)) return undefined;
    const offer = offers.findLast(({ trigger }) => hasMoved(trigger));
    const value = offer || isLocked(ruling) ? offer?.value : withinOptions(sheet, ruling);
    if (value !== undefined) following[field.name] = value;
    return value;
  };
  const rulings = await settle(sheet, { wantsDefault: ({ field }) => sent.includes(field), choose: follow });
  const those = (test: (ruling: Ruling) => boolean) => new Set(rulings.filter(test).map(({ field }) => field.name));
  return {
    problems: await judge(sheet, rulings, (name) => form.fields.some((field) => field.name === name)),
    hidden: those(({ display }) => display === 'hide'),
    optional: those(({ required }) => required === false),
    filled: those((ruling) => isOffered(ruling, values[ruling.field.name])),
    following,
  };
}
