import { closest, distance } from 'fastest-levenshtein';
import { someOf } from '../values/wording.ts';

/** The form in which names are compared when case, spaces, `_` and `-` do not matter. */
export function looseName(name: string): string {
  return name
    .normalize('NFC')
    .toLowerCase()
    .replace(/[\s_-]+/g, '');
}

/** A sentence, with its leading space, that suggests the nearest candidate or else lists the first few, as `shown` spells them. */
export function suggestion(name: string, candidates: readonly string[], shown = candidates): string {
  if (candidates.length === 0) return '';
  const wanted = looseName(name.slice(0, 100));
  const loose = candidates.map(looseName);
  // One or two letters turn up inside too many names to mean anything.
  const starting = loose.filter((each) => wanted.length > 2 && each.startsWith(wanted));
  const containing = loose.filter((each) => wanted.length > 2 && each.includes(wanted));
  const nearest = closest(wanted, [starting, containing].find((some) => some.length > 0) ?? loose);
  // A name of which no letter stays is like nothing.
  const mostEdits = Math.min(Math.max(2, wanted.length / 2), wanted.length - 1);
  const alike = distance(wanted, nearest) <= mostEdits || nearest.includes(wanted);
  return alike ? ` Did you mean "${shown[loose.indexOf(nearest)]}"?` : ` Choose from ${someOf(shown)}.`;
}

/** By its id, since links are made of that, else its name, else its name without regard to case and spaces if only one fits. */
export function findNamed<T extends { id: number; name: string }>(all: readonly T[], text: string): T | undefined {
  const alike = all.filter(({ name }) => looseName(name) === looseName(text));
  return (
    all.find(({ id }) => String(id) === text) ??
    (alike.length === 1 ? alike[0] : alike.find(({ name }) => name === text))
  );
}
