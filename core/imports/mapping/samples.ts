import { cellText } from '../plan/read-row.ts';
import type { RowContent } from '../source-row.ts';

/** How many of a file's first rows are searched for samples. */
export const SAMPLED_ROWS = 200;
const SAMPLES = 5;
const LONGEST_SAMPLE = 200;

/** A few distinct values for each column, and none for a hidden one. */
export function samplesIn(rows: RowContent[], hidden: boolean[]): string[][] {
  // In a row of another length, a secret may have slipped into another column.
  const isSafe = ({ cells }: RowContent) => cells.length === hidden.length || !hidden.includes(true);
  const sound = rows.filter((row) => !row.fault && isSafe(row));
  return hidden.map((isHidden, index) => {
    if (isHidden) return [];
    const texts = sound.map(({ cells }) =>
      cellText(cells[index] ?? '')
        .slice(0, LONGEST_SAMPLE)
        .toWellFormed(),
    );
    return [...new Set(texts.filter(Boolean))].slice(0, SAMPLES);
  });
}
