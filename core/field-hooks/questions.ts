// What each type of hook is told, and what it may answer.
import { z } from 'zod';
import { recordId } from '../logic/host-method.ts';
import { optionsSchema } from '../models/definitions.ts';
import type { Field, Option, Value } from '../models/model.ts';
import { readJsonValue } from '../records/from-json.ts';
import { Unreadable } from '../values/unreadable.ts';
import { emptyOf, shownValues } from './hooked-form.ts';
import { BadAnswer, type Sheet } from './sheet.ts';
import type { FieldHook } from './stored-hooks.ts';

/** From the most lenient to the strictest. */
export const DISPLAYS = ['show', 'readonly', 'hide'] as const;

export interface Decision {
  display?: (typeof DISPLAYS)[number];
  required?: boolean;
  options?: Option[];
  value?: Value;
}

const defaultSchema = z.strictObject({ result: z.unknown().optional() }).nullish();
const verdictSchema = z.object({ valid: z.boolean(), message: z.string().nullish() }).nullish();
const searchSchema = z.object({ result: z.array(recordId) });
const decisionSchema = z
  .strictObject({
    display: z.enum(DISPLAYS).nullish(),
    required: z.boolean().nullish(),
    options: optionsSchema.nullish(),
    value: z.unknown().optional(),
  })
  .nullish();

function parsed<T>(schema: z.ZodType<T>, returned: unknown, shape: string): T {
  const { success, data, error } = schema.safeParse(returned);
  if (success) return data;
  const faults = error.issues.slice(0, 3).map(({ path, message }) => [...path, message].join(': '));
  throw new BadAnswer(`must return ${shape}. ${faults.join('. ')}.`);
}

function typed({ tx, form }: Sheet, field: Field, json: unknown): Value | undefined {
  if (json === undefined) return undefined;
  const format = { ...tx.tenant, fromScript: true };
  let value = readJsonValue(field, json, format);
  // 3 * 1.1 is 3.3000000000000003, whose last digits are the float's and not the author's.
  if (value instanceof Unreadable && typeof json === 'number' && Math.abs(json) < 1e12)
    value = readJsonValue(field, Number(json.toPrecision(15)), format);
  // Linkage may replace the options of a parameter or a step's field. A record's are its model's.
  if (value instanceof Unreadable && !form.isRecord)
    value = readJsonValue({ ...field, options: undefined }, json, format);
  if (!(value instanceof Unreadable)) return value ?? emptyOf(field);
  const why = form.secrets.includes(field.name) ? '' : ` ${value.message}`;
  throw new BadAnswer(`gave a value that does not fit ${field.label}.${why}`);
}

export function askDefault(sheet: Sheet, hook: FieldHook, field: Field): Promise<Value | undefined> {
  return sheet.ask(hook, {
    variables: { destColumnType: field.target ?? field.type },
    read: (returned) => typed(sheet, field, parsed(defaultSchema, returned, '{ result }')?.result ?? undefined),
  });
}

export function askDecision(sheet: Sheet, hook: FieldHook, field: Field): Promise<Decision | undefined> {
  return sheet.ask(hook, {
    variables: { sourceColumn: hook.trigger, sourceColumnValue: sheet.plain(hook.trigger) },
    read(returned) {
      const { display, required, options, value } =
        parsed(decisionSchema, returned, '{ display, required, value, options }') ?? {};
      const said = { display: display ?? undefined, required: required ?? undefined, options: options ?? undefined };
      return { ...said, value: typed(sheet, field, value) };
    },
  });
}

/** Why the field's value is not valid, if it is not. */
export async function askObjection(sheet: Sheet, hook: FieldHook, field: Field): Promise<string | undefined> {
  const { id, model, base } = sheet.form;
  const objection = (message?: string | null) => sheet.masked(message || `${field.label} is not valid.`);
  const sharing = model.uniqueKeys.filter((key) => key.includes(field)).flat();
  const requestData = {
    formValues: await sheet.object(),
    record: { id: id ?? null, ...(await shownValues(sheet.tx, model.fields, base)) },
    unique: sharing.filter((other) => other !== field).map(({ name }) => name),
  };
  return sheet.ask(hook, {
    variables: { destColumnValue: sheet.plain(field.name), create: id === undefined, objectId: id ?? -1, requestData },
    read(returned) {
      const verdict = parsed(verdictSchema, returned, '{ valid, message }');
      return verdict?.valid === false ? objection(verdict.message) : undefined;
    },
    ifInterrupted: objection,
    ifBroken: (warning) => warning,
  });
}

/** The ids of the records to offer. */
export function askMatches(sheet: Sheet, hook: FieldHook, field: Field, keyword: string) {
  const { isRecord, name } = sheet.form;
  return sheet.ask(hook, {
    variables: { ownerClass: isRecord ? name : null, fieldName: field.name, fieldClass: field.target, keyword },
    read: (returned) => parsed(searchSchema, returned, '{ result: [records] }').result,
  });
}
