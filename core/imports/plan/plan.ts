import { badFile } from '../../errors.ts';
import { AUDIT_FIELDS, ID_FIELD } from '../../models/audit-fields.ts';
import { ATTACHMENT_MODEL, type Catalog, type Field, type Model } from '../../models/model.ts';
import { looseName, suggestion } from '../../models/spelling.ts';
import { type Actor, can, denial } from '../../records/actor.ts';
import { type DayOrder, dayOrderIn } from '../../values/date-patterns.ts';
import type { NumberFormat } from '../../values/numerals.ts';
import { quoted } from '../../values/unreadable.ts';
import type { ImportOptions } from '../options.ts';
import { unguardFormula } from '../source-row.ts';
import { type Column, fieldHint, matchField, resolveColumn, splitPath } from './column.ts';
import { type ColumnSpec, parseColumnSpec } from './column-spec.ts';

/** The columns that `failed.csv` adds. */
export const REPORT_COLUMNS = ['_row', '_error'];

/** What each column of a file means for one model. */
export interface Plan {
  model: Model;
  header: string[];
  columns: Column[];
  keys: Column[];
  /** The index of DELETE_FLAG. */
  deleteFlag?: number;
  /** Without the right, a row that deletes fails before its key is matched, and so tells nothing of the records. */
  mayDelete: boolean;
  /** The index of `_error`, in a `failed.csv`. */
  errorColumn?: number;
  /** Indexes of columns that have no header, and so must have no content. */
  unnamed: number[];
  /** The day order and decimal mark that the options give. They hold for a converter's texts too. */
  stated?: DayOrder & NumberFormat;
  warnings: string[];
}

export function keyFields({ keys }: Plan): Field[] {
  return keys.map(({ field }) => field);
}

export interface PlanInput {
  catalog: Catalog;
  actor: Actor;
  model: Model;
  header: string[];
  options: ImportOptions;
}

/** Refuses the file, with all that is wrong with its header, unless every column has one clear meaning. */
export function planColumns(input: PlanInput): Plan {
  const { model, header, options } = input;
  const plan: Plan = {
    model,
    header,
    mayDelete: can(input.actor, 'DELETE', model.name),
    columns: [],
    keys: [],
    unnamed: [],
    stated: { ...dayOrderIn(options.dateFormat ?? ''), decimalSeparator: options.decimalSeparator },
    warnings: [],
  };
  if (header.includes('_error')) plan.errorColumn = header.indexOf('_error');
  const names = header.map(unguardFormula);
  const mapping = entriesByHeader(options.mapping);
  const unknown: ColumnSpec[] = [];
  for (const [index, text] of names.entries()) {
    const { column: mapped, converter } = mapping.get(text) ?? { column: text };
    if (mapped === null || REPORT_COLUMNS.includes(mapped)) continue;
    const spec = parseColumnSpec(mapped);
    if (mapped !== '') {
      if (!addColumn(plan, input, index, spec, converter)) unknown.push(spec);
    } else if (!options.ignoreUnknownColumns) {
      plan.unnamed.push(index);
    }
  }
  for (const from of mapping.keys()) {
    if (names.includes(from)) continue;
    plan.warnings.push(`The mapping names ${quoted(from)}, which is not a column of the file.`);
  }
  reportUnknown(plan, unknown, options);
  for (const key of options.keys ?? []) markKey(plan, input, key);
  dropAuditColumns(plan);
  plan.keys = plan.columns.filter((column) => column.key);
  check(plan, input);
  return plan;
}

/** What a mapping says of one header. A null column is ignored. */
export interface MappingEntry {
  column: string | null;
  converter?: string;
}

export function entriesByHeader(mapping: ImportOptions['mapping'] = {}): Map<string, MappingEntry> {
  return new Map(
    Object.entries(mapping).map(([from, to]) => {
      const header = unguardFormula(from.trim());
      return [header, to && typeof to === 'object' ? { ...to, column: to.column ?? header } : { column: to }];
    }),
  );
}

function duplicate({ header }: Plan, first: number, second: number, meaning: string) {
  const named = (index: number) => `${index + 1} (${quoted(header[index] ?? '')})`;
  return badFile(`Columns ${named(first)} and ${named(second)} both stand for ${meaning}. Remove one of them.`);
}

/**
 * Refuses a lookup the moment it reaches for a model that the actor cannot read, because any other answer would
 * tell which fields that model has. An attachment's fields are no secret, and `check` decides about those.
 */
export function resolveReadable({ catalog, model, actor }: PlanInput, spec: ColumnSpec) {
  const models = new Map(catalog.models);
  models.get = (name) => {
    if (name !== ATTACHMENT_MODEL && !can(actor, 'GET', name)) throw badFile(denial('GET', name));
    return catalog.models.get(name);
  };
  return resolveColumn({ ...catalog, models }, model, spec);
}

function addColumn(plan: Plan, input: PlanInput, index: number, spec: ColumnSpec, converter?: string): boolean {
  const resolved = resolveReadable(input, spec);
  if (resolved) {
    const twin = plan.columns.find(({ field }) => field === resolved.field);
    if (twin) throw duplicate(plan, twin.index, index, resolved.field.name);
    const fromFile = spec.fromFile && !resolved.attaches;
    plan.columns.push({ ...resolved, index, header: plan.header[index] ?? '', key: spec.key, fromFile, converter });
    return true;
  }
  if (looseName(spec.path) !== 'deleteflag') return false;
  if (converter)
    throw badFile(`The column ${quoted(plan.header[index] ?? '')} is DELETE_FLAG, which takes no converter.`);
  if (plan.deleteFlag !== undefined) throw duplicate(plan, plan.deleteFlag, index, 'DELETE_FLAG');
  plan.deleteFlag = index;
  return true;
}

function whyUnknown(model: Model, spec: ColumnSpec, hints: Set<string>): string {
  const { path, dynamic } = spec;
  const ordinary = dynamic && splitPath(model, { ...spec, dynamic: false })?.field;
  if (ordinary) return `${quoted(ordinary.name)} is not a dynamic field of ${model.name}, so it takes no (#).`;
  const hint = fieldHint(model, path);
  // The list of fields is long, and the same for every column.
  const isRepeat = hints.has(hint) && !hint.endsWith('?');
  hints.add(hint);
  return `${model.name} has no field ${quoted(path)}.${isRepeat ? '' : hint}`;
}

function reportUnknown(plan: Plan, unknown: ColumnSpec[], options: ImportOptions): void {
  // Without its key a file would create the records that it means to update, so a key is never ignored.
  const refused = options.ignoreUnknownColumns ? unknown.filter((spec) => spec.key) : unknown;
  if (refused.length > 0) {
    const { model } = plan;
    const hints = new Set<string>();
    const sentences = refused.slice(0, 10).map((spec) => whyUnknown(model, spec, hints));
    if (refused.length > 10) sentences.push(`${refused.length - 10} more columns are unknown too.`);
    const ways = options.ignoreUnknownColumns ? 'or use mapping' : 'use mapping, or set ignoreUnknownColumns';
    throw badFile(`${sentences.join(' ')} Mend the header, ${ways}.`);
  }
  for (const { path } of unknown) plan.warnings.push(`The unknown column ${quoted(path)} was ignored.`);
}

function markKey(plan: Plan, input: PlanInput, key: string): void {
  const field = matchField(input.model, key) ?? resolveReadable(input, parseColumnSpec(key))?.field;
  const column = plan.columns.find((each) => each.field === field) ?? plan.columns.find(({ header }) => header === key);
  if (!column)
    throw badFile(
      `The key ${quoted(key)} is not a column of the file.${suggestion(
        key,
        plan.columns.map((each) => each.field.name),
      )}`,
    );
  column.key = true;
}

function dropAuditColumns(plan: Plan): void {
  plan.columns = plan.columns.filter(({ field, key, header }) => {
    if (!AUDIT_FIELDS.includes(field) || (field === ID_FIELD && key)) return true;
    if (key) throw badFile(`The column ${quoted(header)} cannot be a key, because Millrace sets ${field.name} itself.`);
    plan.warnings.push(`The column ${quoted(header)} was ignored, because Millrace sets ${field.name} itself.`);
    return false;
  });
}

function check({ model, columns }: Plan, { actor }: PlanInput): void {
  if (columns.length === 0) throw badFile(`No column of the file is a field of ${model.name}.`);
  for (const column of columns) checkColumn(column, actor);
}

export function checkColumn({ header, field, key, lookup, fromFile, attaches, converter }: Column, actor: Actor): void {
  if (converter && (field.secret || fromFile || field.type === 'FILE'))
    throw badFile(
      `The column ${quoted(header)} holds ${field.secret ? 'secrets' : 'files'}, so it takes no converter.`,
    );
  if (key && (field.list || field.secret || attaches)) throw badFile(`The column ${quoted(header)} cannot be a key.`);
  if (fromFile && (lookup || field.secret)) throw badFile(`The column ${quoted(header)} cannot be read from a file.`);
  // Who may attach a file is decided for each file, when its record is written.
  const isAttachmentId = lookup?.target.name === ATTACHMENT_MODEL && lookup.by === ID_FIELD;
  if (lookup && !isAttachmentId && !can(actor, 'GET', lookup.target.name))
    throw badFile(denial('GET', lookup.target.name));
}
