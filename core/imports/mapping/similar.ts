import { distance } from 'fastest-levenshtein';
import { targetOf } from '../../models/catalog.ts';
import type { Field } from '../../models/model.ts';
import { can } from '../../records/actor.ts';
import type { PlanInput } from '../plan/plan.ts';
import { wordsOf } from './secret-headers.ts';

/** A column that a header could stand for, with the words of each name that people might give it. */
export interface Candidate {
  path: string;
  names: string[][];
}

/** A likeness runs from 0 to 1. From the first on it is worth showing, and from the second on worth proposing. */
const WORTH_SHOWING = 0.4;
export const WORTH_PROPOSING = 0.65;
const LONGEST_HEADER = 100;

const SHORT_FORMS = new Map(
  Object.entries({
    no: 'number',
    nr: 'number',
    num: 'number',
    qty: 'quantity',
    amt: 'amount',
    desc: 'description',
    addr: 'address',
    tel: 'phone',
    telephone: 'phone',
  }),
);

const spelledOut = (text: string) => wordsOf(text).map((word) => SHORT_FORMS.get(word) ?? word);
const namesOf = ({ name, label }: Field) => [spelledOut(name), spelledOut(label)];

/** Each field, and for a reference each way to look its records up. */
export function candidatesIn({ catalog, model, actor }: PlanInput): Candidate[] {
  return model.fields.flatMap((field) => {
    const whole = { path: field.name, names: namesOf(field) };
    if (!field.target || field.type === 'FILE') return [whole];
    if (!can(actor, 'GET', field.target)) return [];
    const ways = [...targetOf(catalog, field).fieldsByName.values()].filter((by) => !by.target && !by.secret);
    return [
      whole,
      ...ways.map((by) => ({
        path: `${field.name}.${by.name}`,
        names: whole.names.flatMap((first) => namesOf(by).map((second) => [...first, ...second])),
      })),
    ];
  });
}

/** Two neighbouring letters in the wrong order are one slip, though they take two edits. */
function isSwap(a: string, b: string): boolean {
  if (a.length !== b.length || a === b) return false;
  let at = 0;
  while (a[at] === b[at]) at++;
  return a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
}

/** Alike in spelling, or all the words of one are among those of the other. */
function likeness(header: string[], name: string[], isLookup: boolean): number {
  const [a, b] = [header.join(''), name.join('')];
  if (a === '' || b === '') return 0;
  const spelling = 1 - (isSwap(a, b) ? 1 : distance(a, b)) / Math.max(a.length, b.length);
  const shared = name.filter((word) => header.includes(word)).length;
  // "Code" alone says nothing of whose code it is.
  const isWithin = shared === name.length || (shared === header.length && !isLookup);
  return Math.max(spelling, isWithin ? 0.55 + (0.35 * shared) / Math.max(header.length, name.length) : 0);
}

/** The candidates that are like a header, the likeliest first. */
export function similarTo(header: string, candidates: Candidate[]): { path: string; score: number }[] {
  const words = spelledOut(header.slice(0, LONGEST_HEADER));
  return candidates
    .map(({ path, names }) => ({
      path,
      score: Math.max(...names.map((name) => likeness(words, name, path.includes('.')))),
    }))
    .filter(({ score }) => score >= WORTH_SHOWING)
    .sort((a, b) => b.score - a.score);
}
