import type { Problem } from '../errors.ts';
import { SCRIPT_ENGINE } from '../logic/engines.ts';
import { type Logic, type RunResult, readingOnly, runLogic, SandboxLost } from '../logic/run-logic.ts';
import { targetOf } from '../models/catalog.ts';
import { idList, type Model } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { findRows } from '../records/find.ts';
import { type RecordJson, recordsToJson } from '../records/to-json.ts';
import { compile } from '../sandbox/compile.ts';
import { isObject } from '../values/exact-json.ts';
import type { FormField } from './form-fields.ts';

const DEEPEST = 3;

/** `object.parent.label` is empty where there is no parent. */
const THROUGH_NULL = /Cannot read properties of null/;

/** An expression, or else the body of a function. */
export function codeOf(expression: string): string {
  const returning = `return (${expression.replace(/;\s*$/, '')}\n);`;
  return compile(returning).fault ? expression : returning;
}

/** Puts the whole record in place of each reference that the code names. One without a label is not the actor's to read. */
async function expanded(tx: Tx, model: Model, records: RecordJson[], words: Set<string>, depth = 1) {
  const copies = records.map((record) => ({ ...record }));
  for (const field of model.fields.filter(({ target, name, type }) => target && type !== 'FILE' && words.has(name))) {
    const target = targetOf(tx.catalog, field);
    const references = copies.flatMap((record) => record[field.name]).filter(isObject);
    const ids = idList(references.flatMap(({ id, label }) => (label === null ? [] : Number(id))));
    if (ids.length === 0) continue;
    const wanted = target.fields.filter(({ list, name }) => !list || words.has(name));
    const found = await recordsToJson(tx, target, await findRows(tx, target, ids), wanted);
    const whole = depth < DEEPEST ? await expanded(tx, target, found, words, depth + 1) : found;
    const byId = new Map(whole.map((record) => [record.id, record]));
    const expand = (value: unknown) => (isObject(value) ? { ...value, ...byId.get(value.id) } : value);
    for (const record of copies) {
      const value = record[field.name];
      record[field.name] = Array.isArray(value) ? value.map(expand) : expand(value);
    }
  }
  return copies;
}

async function evaluate(tx: Tx, model: Model, name: string, expression: string, records: RecordJson[]) {
  const words = new Set(Array.from(expression.matchAll(/(?<=\.\s*|\[['"])\w+/g), ([word]) => word));
  const runs = (await expanded(tx, model, records, words)).map((object) => ({ object }));
  const unset = { id: 0, preLogic: null, postLogic: null, prompt: null };
  const logic: Logic = { ...unset, name, engine: SCRIPT_ENGINE, code: codeOf(expression) };
  return runLogic(readingOnly(tx, 'A transient field cannot write.'), logic, { runs }).catch((error: unknown) => {
    if (!(error instanceof SandboxLost)) throw error;
    return records.map((): RunResult => ({ status: 'failed', message: 'It ran out of time or memory.' }));
  });
}

/** A value that cannot be worked out is empty, and its record says so in `@problems`. */
export async function withTransients(tx: Tx, model: Model, fields: readonly FormField[], records: RecordJson[]) {
  const shown = records.map((record) => ({ ...record }));
  for (const { field, label, expression } of records.length > 0 ? fields : []) {
    if (expression === undefined) continue;
    const results = await evaluate(tx, model, field.name, expression, records);
    for (const [index, record] of shown.entries()) {
      const { status, value, message = '' } = results[index] as RunResult;
      const isText = field.type === 'JSON_STRING' && typeof value === 'object' && value !== null;
      record[field.name] = isText ? JSON.stringify(value) : (value ?? null);
      if (status === 'ok' || THROUGH_NULL.test(message)) continue;
      const why = tx.actor.admin || status !== 'failed' ? message : 'Ask an administrator.';
      const problem = {
        column: field.name,
        code: 'transient_failed',
        message: `${label} cannot be worked out. ${why}`,
      };
      record['@problems'] = [...((record['@problems'] as Problem[] | undefined) ?? []), problem];
    }
  }
  return shown;
}
