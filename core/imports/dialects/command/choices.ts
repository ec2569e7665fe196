import { tableIn } from '../../../db/session.ts';
import { readItem, readText, type TextFormat } from '../../../models/data-types.ts';
import type { Field, Model, Option, Scalar } from '../../../models/model.ts';
import { joinItems, splitItems } from '../../../models/several-values.ts';
import type { Tx } from '../../../records/context.ts';
import { perModel, rulesOf } from '../../../validation/rules-of.ts';
import { quoted, Unreadable } from '../../../values/unreadable.ts';
import { someOf } from '../../../values/wording.ts';
import type { Column } from '../../plan/column.ts';
import { cellText } from '../../plan/read-row.ts';

interface Choice extends Option {
  obsolete?: boolean;
}

/** Gives the value that a label stands for, or nothing if no choice has that label. */
type Labels = (text: string) => string | Unreadable | undefined;

/** An exact label wins over one in another case, and a current choice over an obsolete one. */
function labelsOf(choices: Choice[]): Labels {
  const exact = Map.groupBy(choices, ({ label }) => label);
  const alike = Map.groupBy(choices, ({ label }) => label.toLowerCase());
  return (text) => {
    const all = exact.get(text) ?? alike.get(text.toLowerCase()) ?? [];
    const found = all.some(({ obsolete }) => !obsolete) ? all.filter(({ obsolete }) => !obsolete) : all;
    if (found.length <= 1) return found[0]?.value;
    return new Unreadable('ambiguous_option', `Several choices have the label ${quoted(text)}. Give the code instead.`);
  };
}

export interface CodeList {
  name: string;
  codes: Map<string, Choice>;
  labels: Labels;
}

/** The code table of each field that has a CodeTable rule. */
export const codeListsOf = perModel(async (tx: Tx, model: Model) => {
  const lists = new Map<string, CodeList>();
  for (const [field, rules] of await rulesOf(tx, model)) {
    const name = rules.find(({ rule }) => rule === 'CodeTable')?.arguments.TableName;
    if (typeof name !== 'string') continue;
    const query = `
      select v.code as value, coalesce(v.label, v.code) as label, v.obsolete
      from ${tableIn(tx, 'CodeTable')} t join ${tableIn(tx, 'CodeTableValue')} v on v."codeTable" = t.id where t.name = $1`;
    const { rows } = await tx.client.query<Choice>(query, [name]);
    lists.set(field.name, { name, codes: new Map(rows.map((row) => [row.value, row])), labels: labelsOf(rows) });
  }
  return lists;
});

function eachItem(field: Field, read: (text: string, format: TextFormat) => Scalar | Unreadable): Column['read'] {
  return (raw, format) => {
    if (!field.multiple) return read(cellText(raw), format);
    const items = splitItems(cellText(raw), false);
    return items instanceof Unreadable ? items : joinItems(items.map(({ text }) => read(text, format)));
  };
}

/** A code is spelt one way, whatever the file's conventions are. */
function readCode(field: Field, code: string | Unreadable, { timeZone }: TextFormat): Scalar | Unreadable {
  return code instanceof Unreadable ? code : readItem(field, code, { timeZone });
}

/** Reads a field's options by label alone, or by value alone. */
export function optionReader(field: Field, options: Option[], byLabel: boolean): Column['read'] {
  if (!byLabel) {
    const unlabelled = { ...field, options: options.map(({ value }) => ({ value, label: value })) };
    return (raw, format) => readText(unlabelled, cellText(raw), format);
  }
  const labels = labelsOf(options);
  const known = someOf(options.map(({ label }) => label));
  const unknown = (text: string) =>
    new Unreadable('invalid_option', `${quoted(text)} is not one of the labels ${known}.`);
  return eachItem(field, (text, format) => readCode(field, labels(text) ?? unknown(text), format));
}

/**
 * Reads by label, by code, or without `byLabel` by code and then label. A bad code is left to the field's
 * rule, which lets a record keep an obsolete one, unless `checksCodes` asks to hear of it here.
 */
export function codeReader(
  field: Field,
  list: CodeList,
  byLabel: boolean | undefined,
  checksCodes: boolean,
): Column['read'] {
  const invalid = (text: string, what: string) =>
    new Unreadable('invalid_code', `${quoted(text)} is not ${what} in the code table ${quoted(list.name)}.`);
  const read = (text: string, format: TextFormat) => {
    if (byLabel) return readCode(field, list.labels(text) ?? invalid(text, 'a label'), format);
    const code = readItem(field, text, format);
    const isCode = byLabel === false || (!(code instanceof Unreadable) && list.codes.has(String(code)));
    const labelled = isCode ? undefined : list.labels(text);
    return labelled === undefined ? code : readCode(field, labelled, format);
  };
  return eachItem(field, (text, format) => {
    const code = read(text, format);
    if (!checksCodes || code instanceof Unreadable) return code;
    const choice = list.codes.get(String(code));
    return choice && !choice.obsolete ? code : invalid(text, 'a current code');
  });
}
