import { DYNAMIC_PREFIX } from '../../models/dynamic-field.ts';
import type { Field, Model } from '../../models/model.ts';
import { looseName } from '../../models/spelling.ts';
import type { ImportOptions } from '../options.ts';
import { parseColumnSpec } from '../plan/column-spec.ts';
import { REPORT_COLUMNS } from '../plan/plan.ts';
import { unguardFormula } from '../source-row.ts';

/** `TABLE!FIELD` with its settings. A separator in it means that the line was split at the wrong one. */
const COMMAND_COLUMN = /^(?:\{[^{}]+\}|[\p{L}\p{N}_]+)![\p{L}\p{N}_{][^,;\t]*$/u;

const LONGEST_NAME = 500;

function namesOf({ name, label, dynamic }: Field): string[] {
  return [name, label, dynamic ? name.slice(DYNAMIC_PREFIX.length) : name].map(looseName);
}

/** Counts the cells of a line that name a column, each name once. It is asked about data too, so it refuses nothing. */
export function columnCounter(model: Model | undefined, { mapping }: ImportOptions): (cells: string[]) => number {
  const fields = [...(model?.fieldsByName.values() ?? [])];
  const names = new Set([...fields.flatMap(namesOf), 'deleteflag', 'commandaction']);
  const references = new Set(fields.filter(({ target }) => target).flatMap(namesOf));
  const exact = new Set([...Object.keys(mapping ?? {}).map((key) => unguardFormula(key.trim())), ...REPORT_COLUMNS]);

  function isColumn(text: string): boolean {
    if (exact.has(text)) return true;
    if (text.length > LONGEST_NAME) return false;
    const path = looseName(parseColumnSpec(text).path);
    const isLookup = references.has(path.slice(0, Math.max(path.lastIndexOf('.'), 0))) && !/[,;|]/.test(path);
    return names.has(path) || isLookup || COMMAND_COLUMN.test(text);
  }
  return (cells) =>
    new Set(cells.map((cell) => unguardFormula(cell.trim())).filter((text) => text && isColumn(text))).size;
}
