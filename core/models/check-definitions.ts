import { distance } from 'fastest-levenshtein';
import type { z } from 'zod';
import type { Problem } from '../errors.ts';
import { quoted, Unreadable } from '../values/unreadable.ts';
import { AUDIT_FIELDS } from './audit-fields.ts';
import { DATA_TYPES, readText } from './data-types.ts';
import { type FieldInfo, fieldInfoSchema, modelInfoSchema, optionsSchema } from './definitions.ts';
import { DYNAMIC_PREFIX } from './dynamic-field.ts';
import type { DataTypeName, Field, Value, Values } from './model.ts';
import { looseName } from './spelling.ts';

const NAME = /^[A-Za-z](_?[A-Za-z0-9])*$/;
const LONGEST_NAME = 63;

/** Kept free so that a release can add a built-in model without meeting a tenant's table of that name. */
const RESERVED_MODEL = /^(Dynamic[A-Z].*|ValidationRule|CodeTable|CodeTableValue|StorageFieldValue)$/;

/** PostgreSQL names a table's indexes and sequence like this, and no table can share a name with them. */
const INDEX_NAME = /_(pkey|id_seq|idx)\d*$/;

/** PostgreSQL's own columns, and the importer's. */
const RESERVED_FIELDS = ['tableoid', 'xmin', 'xmax', 'cmin', 'cmax', 'ctid', 'delete_flag'];

function problem(column: string, message: string): Problem {
  return { column, code: 'invalid_definition', message };
}

function checkName(column: string, name: string, reserved: boolean): Problem[] {
  if (name.length > LONGEST_NAME || !NAME.test(name)) {
    const rule = `start with a letter and have up to ${LONGEST_NAME} letters, digits and single underscores`;
    return [problem(column, `The name ${quoted(name)} must ${rule}. Put other text in the label.`)];
  }
  return reserved ? [problem(column, `The name ${quoted(name)} is reserved. Choose another.`)] : [];
}

/** Parses a JSON field, and adds to `problems` what is wrong with it. */
export function parseSetting<T>(column: string, text: Value | undefined, schema: z.ZodType<T>, problems: Problem[]) {
  if (typeof text !== 'string') return undefined;
  const result = schema.safeParse(JSON.parse(text));
  for (const { path, message } of result.error?.issues ?? []) {
    problems.push(problem(column, `${[column, ...path].join('.')}: ${message}.`));
  }
  return result.data;
}

/** Other keys are a package's own, but one that is nearly ours is a setting which its author believes to be on. */
export function parseInfo<T extends object>(
  text: Value | undefined,
  schema: z.ZodType<T> & { shape: object },
  problems: Problem[],
) {
  const info = parseSetting('extInfo', text, schema, problems);
  const known = Object.keys(schema.shape);
  for (const key of Object.keys(info ?? {}).filter((each) => !known.includes(each))) {
    const meant = known.find((each) => distance(looseName(each), looseName(key)) <= (each.length > 6 ? 2 : 1));
    if (meant) problems.push(problem('extInfo', `extInfo has no setting ${quoted(key)}. Did you mean "${meant}"?`));
  }
  return info;
}

export function checkModelDefinition(record: Values): Problem[] {
  const name = String(record.shortName);
  const problems = checkName('shortName', name, RESERVED_MODEL.test(name) || INDEX_NAME.test(name));
  parseInfo(record.extInfo, modelInfoSchema, problems);
  return problems;
}

type Demand = [broken: unknown, column: string, message: string];

function unmet(demands: Demand[]): Problem[] {
  return demands.flatMap(([broken, column, message]) => (broken ? [problem(column, message)] : []));
}

function scaleDemand({ scale = 0, precision = Number.POSITIVE_INFINITY }: FieldInfo): Demand {
  return [scale > precision, 'extInfo', 'scale cannot exceed precision.'];
}

/** What a model that defines fields calls their type, target and options. */
interface TypeColumns {
  type: string;
  target: string;
  options: string;
}

/** Adds to `problems` what is wrong with a type, its target, its options and its default. */
function checkType(record: Values, columns: TypeColumns, { precision, scale }: FieldInfo, problems: Problem[]): void {
  const options = parseSetting(columns.options, record[columns.options], optionsSchema, problems) ?? [];
  const type = record[columns.type] as DataTypeName;
  const refers = DATA_TYPES[type].family === 'reference';
  const needsTarget = refers && type !== 'FILE';
  const target = record[columns.target];
  const values = new Set(options.map(({ value }) => value));
  problems.push(
    ...unmet([
      [needsTarget && !target, columns.target, `A ${type} field needs a ${columns.target}.`],
      [!needsTarget && target, columns.target, `A ${type} field cannot have a ${columns.target}.`],
      [
        type === 'ENUM' && values.size === 0,
        columns.options,
        'An ENUM field needs options, such as ["OPEN","CLOSED"].',
      ],
      [refers && values.size > 0, columns.options, 'A reference cannot have options.'],
      [values.size < options.length, columns.options, 'Two options have the same value.'],
    ]),
  );
  if (problems.length > 0 || refers) return;

  const name = String(record.name);
  const field: Field = { name, label: name, type, nullable: true, editable: true, unique: false, precision, scale };
  const check = (column: string, text: string, against: Field) => {
    const value = readText(against, text, { timeZone: 'UTC' });
    if (value instanceof Unreadable) problems.push(problem(column, value.message));
  };
  for (const value of values) check(columns.options, value, field);
  if (typeof record.defaultValue === 'string') {
    check('defaultValue', record.defaultValue, { ...field, options: options.length > 0 ? options : undefined });
  }
}

function isReservedField(name: string): boolean {
  const lower = name.toLowerCase();
  const isAudit = AUDIT_FIELDS.some((field) => field.name.toLowerCase() === lower);
  return isAudit || RESERVED_FIELDS.includes(lower) || lower.startsWith(DYNAMIC_PREFIX) || name in Object.prototype;
}

export function checkFieldDefinition(record: Values): Problem[] {
  const name = String(record.name);
  const problems = checkName('name', name, isReservedField(name));
  const info = parseInfo(record.extInfo, fieldInfoSchema, problems) ?? {};
  const type = record.dataType;
  const isFile = type === 'FILE';
  const isList = type === 'DOMAIN_OBJECT_LIST' || (isFile && info.multiple);
  problems.push(
    ...unmet([
      [isList && info.unique, 'extInfo', 'A list cannot be unique.'],
      [isList && record.defaultValue, 'defaultValue', 'A list cannot have a default.'],
      [isFile && record.defaultValue, 'defaultValue', 'A FILE field cannot have a default.'],
      [!isFile && info.multiple, 'extInfo', 'Only a FILE field can be multiple.'],
      [type !== 'DOMAIN_OBJECT_LIST' && info.mappedBy, 'extInfo', 'Only a DOMAIN_OBJECT_LIST field can have mappedBy.'],
      scaleDemand(info),
    ]),
  );
  checkType(record, { type: 'dataType', target: 'referenceDomain', options: 'options' }, info, problems);
  return problems;
}

export function checkDynamicDefinition(record: Values): Problem[] {
  const name = String(record.name);
  const problems = unmet([[name !== name.trim(), 'name', 'A name cannot start or end with a space.']]);
  checkType(record, { type: 'fieldType', target: 'referenceClazz', options: 'optionsJson' }, {}, problems);
  return problems;
}

export function checkInstanceInfo(record: Values): Problem[] {
  const problems: Problem[] = [];
  const info = parseInfo(record.extInfo, fieldInfoSchema, problems) ?? {};
  return problems.concat(
    unmet([
      [info.unique, 'extInfo', 'A dynamic field cannot be unique. Use a DomainClassField.'],
      [info.mappedBy, 'extInfo', 'A dynamic field cannot have mappedBy. Use a DomainClassField.'],
      [info.multiple && !record.multiple, 'extInfo', "Set the instance's own field multiple instead."],
      scaleDemand(info),
    ]),
  );
}
