// Runs a form's default and linkage hooks, each once, so that a field is settled before those that depend on it.
import { type Field, sameValue, type Value } from '../models/model.ts';
import { askDecision, askDefault, type Decision, DISPLAYS } from './questions.ts';
import type { Sheet } from './sheet.ts';
import type { FieldHook } from './stored-hooks.ts';

/** A value that a hook gives. A default has no trigger. */
interface Offer {
  value: Value;
  trigger?: string;
}

/** What all the hooks on one field have said. */
export interface Ruling extends Omit<Decision, 'value'> {
  field: Field;
  triggers: string[];
  /** Defaults first. The last one counts. */
  offers: Offer[];
}

export interface Settling {
  /** Where fields depend on each other in a circle, it starts at the first of these. */
  leading?: readonly string[];
  /** Whether a field's default is of any use. */
  wantsDefault(ruling: Ruling): boolean;
  /** A field's new value, or nothing to leave it as it is. */
  choose(ruling: Ruling): Value | undefined;
}

export const isLocked = ({ display }: Ruling) => display === 'hide' || display === 'readonly';

export const isOffered = ({ offers }: Ruling, value: Value | undefined) =>
  offers.some((offer) => sameValue(offer.value, value));

function inOrder(links: FieldHook[], starts: string[]): string[] {
  const seen = new Set<string>();
  const finished: string[] = [];
  const visit = (name: string) => {
    if (seen.has(name)) return;
    seen.add(name);
    for (const { trigger, target } of links) if (trigger === name) visit(target);
    finished.push(name);
  };
  starts.forEach(visit);
  return finished.reverse();
}

/** Where hooks disagree, the strictest display and `required` hold, and the last options. */
async function hear(sheet: Sheet, hook: FieldHook, ruling: Ruling): Promise<void> {
  const { display, required, options, value } = (await askDecision(sheet, hook, ruling.field)) ?? {};
  ruling.display = DISPLAYS.findLast((each) => each === display || each === ruling.display);
  ruling.required = ruling.required || (required ?? ruling.required);
  ruling.options = options ?? ruling.options;
  ruling.triggers.push(hook.trigger);
  if (value !== undefined) ruling.offers.push({ value, trigger: hook.trigger });
}

/** The rulings on those of the form's fields that have such hooks. The sheet gets the values that `choose` gives. */
export async function settle(sheet: Sheet, { leading = [], wantsDefault, choose }: Settling): Promise<Ruling[]> {
  const { fields, hooks, id } = sheet.form;
  const links = hooks.filter(({ hookType }) => hookType === 'DECIDES');
  const defaults = hooks.filter(({ hookType }) => hookType === 'DEFAULT_VALUE' && id === undefined);
  const order = inOrder(links, [...leading, ...fields.map(({ name }) => name)]);
  const rulings: Ruling[] = [];
  const closing: [FieldHook, Ruling][] = [];
  for (const [place, name] of order.entries()) {
    const field = fields.find((each) => each.name === name);
    const isOwn = ({ target }: FieldHook) => target === name;
    if (!field || !(links.some(isOwn) || defaults.some(isOwn))) continue;
    const ruling: Ruling = { field, triggers: [], offers: [] };
    rulings.push(ruling);
    for (const hook of links.filter(isOwn)) {
      if (order.indexOf(hook.trigger) > place) closing.push([hook, ruling]);
      else await hear(sheet, hook, ruling);
    }
    const byDefault = defaults.findLast(isOwn);
    const value = byDefault && wantsDefault(ruling) ? await askDefault(sheet, byDefault, field) : undefined;
    if (value !== undefined) ruling.offers.unshift({ value });
    const chosen = choose(ruling);
    if (chosen !== undefined) await sheet.set(field, chosen);
  }
  // A hook that closes a circle has its say too, but its value would start the circle again.
  for (const [hook, ruling] of closing) await hear(sheet, hook, ruling);
  return rulings;
}
