import { ID_FIELD } from '../models/audit-fields.ts';
import { targetOf } from '../models/catalog.ts';
import type { Field, Model, Scalar } from '../models/model.ts';
import { suggestion } from '../models/spelling.ts';
import type { Tx } from '../records/context.ts';
import { isKeptElsewhere } from '../records/other-sides.ts';
import { quoted } from '../values/unreadable.ts';
import { someOf } from '../values/wording.ts';
import { type Condition, listConditions } from './conditions.ts';
import { FILLED, MATCH_MODES, type MatchMode, type Test } from './match-modes.ts';
import { readOperands, refuseOperand } from './operands.ts';
import { type Path, resolvePath, type Step } from './paths.ts';
import { identityIn } from './placeholders.ts';
import { badSearch } from './refusals.ts';

const MOST_CONDITIONS = 50;

interface Operand {
  value: Scalar | Scalar[];
  type: string;
}

/** Conditions whose fields, rights and values have been checked. */
export type Tree =
  | { kind: 'all' | 'any'; parts: Tree[] }
  | { kind: 'not'; part: Tree }
  /** Some record behind the step meets `part`. */
  | { kind: 'related'; step: Step; part: Tree }
  /** The field's value, or one of its values, passes the test. */
  | { kind: 'test'; field: Field; test: Test; operand?: Operand };

function modeFor({ text, field }: Path, name: string): MatchMode {
  const mode = MATCH_MODES.get(name);
  if (mode?.test.fits(field)) return mode;
  const fitting = [...MATCH_MODES].filter(([, { test }]) => test.fits(field)).map(([each]) => each);
  if (!mode) {
    throw badSearch(text, 'unknown_match_mode', `There is no match mode ${quoted(name)}.${suggestion(name, fitting)}`);
  }
  const message = `${quoted(name)} does not fit ${quoted(text)}, which is ${field.type}.`;
  throw badSearch(text, 'unfit_match_mode', `${message} Choose from ${someOf(fitting, MATCH_MODES.size)}.`);
}

function along(tx: Tx, { steps, field }: Path, test: Test, operand?: Operand): Tree {
  // A list that other records keep is their data, so only those in the actor's organizations count.
  const last = isKeptElsewhere(field) ? [{ field, target: targetOf(tx.catalog, field) }] : [];
  const leaf: Tree = { kind: 'test', field: last.length > 0 ? ID_FIELD : field, test, operand };
  return [...steps, ...last].reduceRight<Tree>((part, step) => ({ kind: 'related', step, part }), leaf);
}

function passing(tx: Tx, path: Path, test: Test, given: unknown): Tree {
  if (test.takes === 'nothing') {
    refuseOperand(path, given);
    return along(tx, path, test);
  }
  const { values, type } = readOperands(tx.actor, path, test, given);
  const filled = values.filter((value) => value !== null);
  const operands =
    test.takes === 'values' ? [{ value: filled, type: `${type}[]` }] : filled.map((value) => ({ value, type }));
  const parts = operands.map((operand) => along(tx, path, test, operand));
  if (filled.length < values.length) parts.push({ kind: 'not', part: along(tx, path, FILLED) });
  return parts.length === 1 && parts[0] ? parts[0] : { kind: 'any', parts };
}

function parseCondition(tx: Tx, model: Model, { columnKey, matchMode, value }: Condition): Tree {
  const takes = MATCH_MODES.get(matchMode)?.test.takes;
  const own = takes === 'value' || takes === 'values' ? identityIn(value) : undefined;
  const path = resolvePath(tx, model, columnKey, own);
  const { test, negated } = modeFor(path, matchMode);
  const part = passing(tx, path, test, value);
  return negated ? { kind: 'not', part } : part;
}

/** Throws a Refusal for conditions that this actor cannot run. It needs no query. */
export function parseConditions(tx: Tx, model: Model, json: unknown): Tree {
  const conditions = listConditions(model, json);
  if (conditions.length > MOST_CONDITIONS) {
    const message = `A search takes at most ${MOST_CONDITIONS} conditions. Use isOneOf or isNotAnyOf for many values.`;
    throw badSearch(null, 'too_many_conditions', message);
  }
  return { kind: 'all', parts: conditions.map((condition) => parseCondition(tx, model, condition)) };
}
