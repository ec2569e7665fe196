import { quoted } from '../../../values/unreadable.ts';
import type { RowResult } from '../../apply/row-result.ts';
import type { Plan } from '../../plan/plan.ts';
import { cellText } from '../../plan/read-row.ts';

const NO_MATCH = /^No \S+ (matches the key: .*|has this id\.)/s;

/** A command file's headers are long, so a row that matches no record is told the values that were sought instead. */
export function withSoughtValues({ model, keys }: Plan, result: RowResult): RowResult {
  if (!result.problems || keys.some(({ field }) => field.secret)) return result;
  const values = keys
    .filter(({ index }) => index >= 0)
    .map(({ field, lookup, index }) => {
      const name = lookup ? `${field.name}.${lookup.by.name}` : field.name;
      return `${name} ${quoted(cellText(result.row.source.cells[index] ?? ''))}`;
    });
  const parents = keys.flatMap(({ index, field }) => (index < 0 && field.target) || []).join(' and ');
  const sought = values.length > 0 ? `has ${values.join(' and ')}` : 'exists';
  const message = `No ${model.name} ${sought}${parents && ` within the row's ${parents}`}.`;
  const problems = result.problems.map((problem) =>
    problem.code === 'not_found' ? { ...problem, message: problem.message.replace(NO_MATCH, () => message) } : problem,
  );
  return { ...result, problems };
}
