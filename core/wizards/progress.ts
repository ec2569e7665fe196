// Where a run stands, and how it came there.
import type { Option } from '../models/model.ts';
import { withoutSecrets } from '../values/masking.ts';
import type { Meta } from './metas.ts';
import type { Step } from './wizards.ts';

/** A wizard that loops would otherwise grow without end. */
const MOST_STEPS_BACK = 100;

/** By the fields' keys, in JSON's spelling and with ids for references. So they outlast a change to the fields. */
export type FormValues = Record<string, unknown>;

/** One stay on a step. */
export interface Visit {
  step: number;
  stepName: string;
  /** Of all steps so far. Going back to a visit therefore drops whatever was entered or computed after it. */
  values: FormValues;
  /** The values before the user's first submission. Absent until then. */
  arrived?: FormValues;
  /** What the logic of the step before has added to this one. */
  options: { key: string; options: Option[] }[];
  metas: Meta[];
}

export interface Progress {
  current: Visit;
  /** The visits that led here, each as it was submitted. */
  trail: Visit[];
  /** The keys that have held a password. They stay secret when their field is changed or deleted. */
  secrets: string[];
}

export function visitTo({ id, name }: Step, values: FormValues): Visit {
  return { step: id, stepName: name, values, options: [], metas: [] };
}

export function withValues(progress: Progress, values: FormValues): Progress {
  const { current } = progress;
  return { ...progress, current: { ...current, values: { ...current.values, ...values } } };
}

/** The values that the user did not enter on this visit. The first step's come from the user's own request. */
export function arrivedWith({ current, trail }: Progress): FormValues {
  return current.arrived ?? (trail.length > 0 ? current.values : {});
}

export function withSubmitted(progress: Progress, values: FormValues): Progress {
  return withValues({ ...progress, current: { ...progress.current, arrived: arrivedWith(progress) } }, values);
}

export function movedTo(progress: Progress, next: Visit): Progress {
  return { ...progress, current: next, trail: [...progress.trail, progress.current].slice(-MOST_STEPS_BACK) };
}

export function publicValues({ current, secrets }: Progress): FormValues {
  return Object.fromEntries(Object.entries(current.values).filter(([key]) => !secrets.includes(key)));
}

/** What is kept of a run that has ended. */
export function purged(progress: Progress): Progress {
  const trail = progress.trail.map((visit) => ({ ...visit, values: {}, arrived: undefined }));
  return { ...progress, current: { ...progress.current, values: publicValues(progress), arrived: undefined }, trail };
}

/** A script that logs `formValues`, or a rule that quotes a value, would otherwise show the passwords. */
export function masked(text: string, { current, trail, secrets }: Progress): string {
  const passwords = [current, ...trail].flatMap(({ values }) => secrets.flatMap((key) => values[key] ?? []));
  return withoutSecrets(text, passwords);
}
