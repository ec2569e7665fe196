import { badFile, Refusal } from '../../../errors.ts';
import { ID_FIELD } from '../../../models/audit-fields.ts';
import type { Field, Model } from '../../../models/model.ts';
import { holdsMany } from '../../../models/model.ts';
import { looseName } from '../../../models/spelling.ts';
import type { Tx } from '../../../records/context.ts';
import { quoted } from '../../../values/unreadable.ts';
import { counted } from '../../../values/wording.ts';
import type { SharedPlan } from '../../apply/waiting.ts';
import type { ImportOptions } from '../../options.ts';
import { matchField } from '../../plan/column.ts';
import { type Plan, planColumns } from '../../plan/plan.ts';
import type { RowContent } from '../../source-row.ts';
import { cellTypeOf } from './cell-types.ts';
import { AUDIT_ALIASES } from './header-rows.ts';
import { importableModel, type SurveyedPart } from './survey.ts';

/** What the records of one part mean. */
export interface PartPlans {
  plan: SharedPlan;
  /** Where records are found by their id, the plan for those that have none and are new. */
  withoutId?: SharedPlan;
}

export function planFor({ plan, withoutId }: PartPlans, { cells }: RowContent): Plan {
  return withoutId && !cells[plan.keys[0]?.index ?? -1]?.trim() ? withoutId : plan;
}

function keyFields(model: Model, header: string[]): Field[] {
  return model.uniqueKeys[0] ?? (header.some((name) => looseName(name) === ID_FIELD.name) ? [ID_FIELD] : []);
}

function planHeader({ catalog, actor }: Tx, model: Model, header: string[], options: ImportOptions): Plan {
  // One mapping serves all the file's headers.
  const mapping = Object.fromEntries(Object.entries(options.mapping ?? {}).filter(([from]) => header.includes(from)));
  for (const name of header) {
    const audit = AUDIT_ALIASES.get(looseName(name));
    if (audit && !(name in mapping) && !matchField(model, name)) mapping[name] = audit;
  }
  const key = keyFields(model, header);
  const keys = key.map(({ name }) => name);
  const plan = planColumns({ catalog, actor, model, header, options: { ...options, mapping, keys } });
  if (key.length === 0) return plan;
  const stray = plan.keys.find(({ field }) => !key.includes(field));
  if (stray)
    throw badFile(`The key of ${model.name} records is ${keys.join(', ')}. Take (*) off ${quoted(stray.header)}.`);
  // In one order whatever the header's is, so that a row that waits is known under any header.
  plan.keys.sort((a, b) => key.indexOf(a.field) - key.indexOf(b.field));
  return plan;
}

async function planPart(tx: Tx, part: SurveyedPart, options: ImportOptions): Promise<PartPlans> {
  const model = importableModel(tx, part.model);
  if (!model) throw badFile(`${quoted(part.model)} is no model that you may import.`);
  try {
    return await planFields(tx, model, part.header, options);
  } catch (error) {
    if (!(error instanceof Refusal) || part.line === undefined) throw error;
    throw badFile(`Line ${part.line} was read as a header row. ${error.message}`);
  }
}

async function planFields(tx: Tx, model: Model, names: string[], options: ImportOptions): Promise<PartPlans> {
  const plan = planHeader(tx, model, names, options);
  for (const column of plan.columns) {
    const { field, lookup, header, fromFile, attaches, converter } = column;
    if (field.secret)
      throw badFile(`A Data Loader file cannot hold the secret ${quoted(header)}. Import it in a plain CSV file.`);
    if (holdsMany(field) || fromFile || attaches || converter) continue;
    column.read = (await cellTypeOf(tx, lookup?.target ?? model, lookup?.by ?? field)).read;
  }
  if (plan.keys.length !== 1 || plan.keys[0]?.field !== ID_FIELD) return { plan };
  return { plan, withoutId: { ...plan, keys: [], columns: plan.columns.filter(({ key }) => !key), warnings: [] } };
}

/** Tells each plan what its rows may wait for, and what other rows may wait for in them. */
function linkPlans(all: SharedPlan[]): void {
  const lookupsOf = (plans: Plan[]) => plans.flatMap(({ columns }) => columns.flatMap(({ lookup }) => lookup ?? []));
  const lookups = lookupsOf(all);
  const byModel = Map.groupBy(all, (plan) => plan.model);
  for (const [model, plans] of byModel) {
    const soughtBy = lookups.filter(({ target }) => target === model).map(({ by }) => by);
    const targets = lookupsOf(plans).map(({ target }) => target);
    const awaits = targets.filter((target) => target !== model && byModel.has(target));
    for (const plan of plans)
      Object.assign(plan, { soughtBy, awaits, mayWait: awaits.length > 0 || targets.includes(model) });
  }
}

/** A record whose values happen to be field names reads as a header row, and must not vanish unremarked. */
function idleHeaderWarnings({ lines, count }: NonNullable<SurveyedPart['idleHeaders']>): string[] {
  const warnings = lines
    .toSorted((a, b) => a - b)
    .map(
      (line) =>
        `Line ${line} was read as a header row, but no record follows under it. If it is a record, import it in a plain CSV file.`,
    );
  if (count > lines.length) warnings.push(`The same goes for ${counted(count - lines.length, 'more line')}.`);
  return warnings;
}

export async function planParts(tx: Tx, parts: SurveyedPart[], options: ImportOptions): Promise<PartPlans[]> {
  if (options.keys) throw badFile("A Data Loader file takes no keys option: each model's first unique key is its key.");
  const planned: PartPlans[] = [];
  for (const part of parts) planned.push(await planPart(tx, part, options));
  linkPlans(allPlans(planned));
  if (parts[0]?.idleHeaders) planned[0]?.plan.warnings.push(...idleHeaderWarnings(parts[0].idleHeaders));
  for (const from of Object.keys(options.mapping ?? {})) {
    if (!parts.some(({ header }) => header.includes(from)))
      planned[0]?.plan.warnings.push(`The mapping names ${quoted(from)}, which is not a column of the file.`);
  }
  return planned;
}

export function allPlans(planned: PartPlans[]): SharedPlan[] {
  return planned.flatMap(({ plan, withoutId }) => (withoutId ? [plan, withoutId] : [plan]));
}
