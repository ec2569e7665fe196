import { z } from 'zod';
import { AUDIT_FIELDS } from '../../models/audit-fields.ts';
import type { Field, Model } from '../../models/model.ts';
import { suggestion } from '../../models/spelling.ts';
import { can } from '../../records/actor.ts';
import { quoted } from '../../values/unreadable.ts';
import { listArgument, nameArgument, storedTexts } from '../arguments.ts';
import { BadRule, type Check, isEmpty, isTouched, local, NO_ARGUMENTS, type Place, rule } from '../rule.ts';

const conditions = z.strictObject({
  ControllingField: nameArgument,
  RequiredWhen: listArgument.optional(),
  AllowedWhen: listArgument.optional(),
  NotAllowedWhen: listArgument.optional(),
});

export function fieldNamed(model: Model, name: string): Field {
  const field = model.fields.find((each) => each.name === name);
  if (field) return field;
  if (AUDIT_FIELDS.some((each) => each.name === name)) {
    throw new BadRule(
      `${quoted(name)} is an audit field, which Millrace sets. Audit fields take no rules and control none.`,
    );
  }
  const names = model.fields.map((each) => each.name);
  throw new BadRule(`${model.name} has no field ${quoted(name)}.${suggestion(name, names)}`);
}

function refuseOverlap(permitted: Iterable<string>, forbidden: Iterable<string>): void {
  const [both] = new Set(permitted).intersection(new Set(forbidden));
  if (both !== undefined)
    throw new BadRule(`${quoted(both)} is in NotAllowedWhen and in another list. Keep it in one.`);
}

function controlled(given: z.infer<typeof conditions>, { field, model, timeZone }: Place): Check {
  const { ControllingField, RequiredWhen = [], AllowedWhen = [], NotAllowedWhen = [] } = given;
  if (ControllingField === field.name) throw new BadRule('A field cannot be its own ControllingField.');
  if (RequiredWhen.length + AllowedWhen.length + NotAllowedWhen.length === 0) {
    throw new BadRule('HasControllingField needs values in RequiredWhen, AllowedWhen or NotAllowedWhen.');
  }
  refuseOverlap([...RequiredWhen, ...AllowedWhen], NotAllowedWhen);
  if (!model) return () => undefined;

  const controlling = fieldNamed(model, ControllingField);
  if (controlling.list || controlling.multiple || controlling.secret) {
    throw new BadRule(`${controlling.name} cannot be a ControllingField, which must hold one value that is no secret.`);
  }
  const required = storedTexts('RequiredWhen', RequiredWhen, controlling, timeZone);
  const allowed = storedTexts('AllowedWhen', AllowedWhen, controlling, timeZone);
  const forbidden = storedTexts('NotAllowedWhen', NotAllowedWhen, controlling, timeZone);
  refuseOverlap([...required, ...allowed], forbidden);

  return ({ change, write, tx }) => {
    if (!isTouched(change, field) && !isTouched(change, controlling)) return undefined;
    const value = change.after[field.name];
    // A list that the write leaves alone is not loaded yet. It is checked again once it is.
    if (field.list && value === undefined) return undefined;
    const state = String(change.after[controlling.name] ?? '');
    const empty = isEmpty(field, value);
    const isForbidden = forbidden.has(state) || (allowed.size > 0 && !allowed.has(state) && !required.has(state));
    if (empty ? !required.has(state) : !isForbidden) return undefined;

    const mayKnow = write.values[controlling.name] !== undefined || can(tx.actor, 'GET', model.name);
    const shown = state === '' ? 'is empty' : `is ${quoted(state)}`;
    const when = `when ${controlling.label} ${mayKnow ? shown : 'has its present value'}`;
    return empty
      ? { column: field.name, code: 'required_when', message: `${field.label} is required ${when}.` }
      : { column: field.name, code: 'not_allowed_when', message: `${field.label} must be empty ${when}.` };
  };
}

export const PRESENCE_RULES = {
  HasControllingField: rule({ schema: conditions, compile: controlled }),
  IsRequired: rule({
    schema: NO_ARGUMENTS,
    compile: (_, { field }) =>
      local(({ change }) => {
        const value = change.after[field.name];
        if (!isTouched(change, field) || !isEmpty(field, value)) return undefined;
        // The pipeline has said so already.
        if (!field.nullable && (value === null || Array.isArray(value))) return undefined;
        return { column: field.name, code: 'required', message: `${field.label} is required.` };
      }),
  }),
};
