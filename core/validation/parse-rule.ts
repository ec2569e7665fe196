import type { Field } from '../models/model.ts';
import { suggestion } from '../models/spelling.ts';
import { isObject } from '../values/exact-json.ts';
import { quoted } from '../values/unreadable.ts';
import { BadRule, type Rule } from './rule.ts';
import { AUTHORSHIP_RULES } from './rules/authorship.ts';
import { CHOICE_RULES } from './rules/choices.ts';
import { DATE_RULES } from './rules/dates.ts';
import { NUMBER_RULES } from './rules/numbers.ts';
import { PRESENCE_RULES } from './rules/presence.ts';
import { TEXT_RULES } from './rules/text.ts';

const RULES: ReadonlyMap<string, Rule> = new Map(
  Object.entries<Rule>({
    ...AUTHORSHIP_RULES,
    ...CHOICE_RULES,
    ...DATE_RULES,
    ...NUMBER_RULES,
    ...PRESENCE_RULES,
    ...TEXT_RULES,
  }),
);

export interface ParsedRule {
  rule: string;
  arguments: Record<string, unknown>;
  entry: Rule;
}

/** What `work` returns, or the BadRule that it throws. */
export function orBadRule<T>(work: () => T): T | BadRule {
  try {
    return work();
  } catch (error) {
    if (error instanceof BadRule) return error;
    throw error;
  }
}

function refuseOtherKeys(json: object, known: string[], lead: string): void {
  const other = Object.keys(json).find((key) => !known.includes(key));
  if (other !== undefined)
    throw new BadRule(`${lead} ${quoted(other)}.${suggestion(other, known) || ' It takes none.'}`);
}

/** The named rule, if it fits the field. */
export function ruleFor(field: Field, name: string): Rule {
  const entry = RULES.get(name);
  if (!entry) throw new BadRule(`There is no rule ${quoted(name)}.${suggestion(name, [...RULES.keys()].sort())}`);
  if (entry.fits && !entry.fits.includes(field.type)) {
    throw new BadRule(`${name} does not fit the ${field.type} field ${field.name}. It fits ${entry.fits.join(', ')}.`);
  }
  if (entry.fits && field.secret) throw new BadRule(`${name} cannot check ${field.name}, which is a secret.`);
  return entry;
}

/** Reads `{ rule, arguments }`, or throws a BadRule. */
export function parseRule(field: Field, written: unknown): ParsedRule {
  if (isObject(written)) refuseOtherKeys(written, ['rule', 'arguments'], 'A rule has no setting');
  if (!isObject(written) || typeof written.rule !== 'string') {
    throw new BadRule('Write a rule like {"rule":"MaxLength","arguments":{"MaxAllowed":20}}.');
  }
  const [name, given] = [written.rule, written.arguments ?? {}];
  const entry = ruleFor(field, name);
  if (!isObject(given)) throw new BadRule(`The arguments of ${name} must be a JSON object.`);
  refuseOtherKeys(given, Object.keys(entry.schema.shape), `${name} has no argument`);
  const result = entry.schema.safeParse(given);
  if (result.success) return { rule: name, arguments: result.data, entry };
  const faults = result.error.issues.map(({ path, message }) => {
    const key = String(path[0]);
    return key in given ? `${key} of ${name} ${message}.` : `${name} needs the argument ${key}.`;
  });
  throw new BadRule(faults.join(' '));
}

/** Reads a field's `extInfo.rules`. */
export function parseBaseRules(field: Field, written: unknown): (ParsedRule | BadRule)[] {
  const rules = written ?? [];
  if (!Array.isArray(rules)) return [new BadRule('The rules must be a list, such as [{"rule":"IsRequired"}].')];
  return rules.map((each) => orBadRule(() => parseRule(field, each)));
}

/** A sentence about the first rule that is in a set more often than it may be. */
export function repeatedRule(fieldName: string, names: readonly string[]): string | undefined {
  const name = names.find((each, index) => RULES.get(each)?.single && names.indexOf(each) < index);
  return name && `${fieldName} already has the rule ${name}, and can have it only once.`;
}
