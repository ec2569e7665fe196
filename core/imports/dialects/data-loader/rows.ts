import { badFile } from '../../../errors.ts';
import type { FileRecord } from '../../read/records.ts';
import type { Part, Shape } from '../../shape.ts';
import type { RowContent } from '../../source-row.ts';
import { isFixedHeader } from './header-rows.ts';
import { csvContent, fixedContent, linesOf, recordIdOf, withoutLastBlanks } from './lines.ts';

/** Each group is held in memory, and written within one savepoint. */
const MOST_GROUP_ROWS = 10_000;

type Row = RowContent & { line: number };

export function signatureOf({ cells }: FileRecord): string {
  return JSON.stringify(withoutLastBlanks(cells));
}

/** A header of one field looks like a record, so it is none among its model's records. */
export function mayBeHeader({ cells }: FileRecord, followsOwnModel: boolean): boolean {
  return !followsOwnModel || withoutLastBlanks(cells).length > 2;
}

/** Follows the header rows that the survey found, since no later pass may judge a line by models that have changed. */
function csvReader(parts: Part[]) {
  const index = (pick: (part: Part) => string | undefined) =>
    new Map(parts.flatMap((part, at) => (pick(part) === undefined ? [] : [[pick(part), at] as const])));
  const current = index(({ model, headerRow }) => (headerRow ? undefined : model.toLowerCase()));
  const headed = index(({ model, headerRow }) => headerRow && model.toLowerCase() + headerRow);
  const models = new Set(parts.map(({ model }) => model.toLowerCase()));
  const secondCells = new Set(parts.flatMap(({ headerRow }) => (headerRow ? [JSON.parse(headerRow)[1]] : [])));
  let [previous, unowned] = ['', ''];
  return (record: FileRecord): Row | undefined => {
    const model = recordIdOf(record, 'csv').toLowerCase();
    if (!models.has(model)) {
      unowned = signatureOf(record);
      return undefined;
    }
    const above = unowned ? headed.get(model + unowned) : undefined;
    if (above !== undefined) current.set(model, above);
    const isLikely = secondCells.has(record.cells[1]?.trim()) && mayBeHeader(record, previous === model || !!unowned);
    const own = isLikely ? headed.get(model + signatureOf(record)) : undefined;
    [previous, unowned] = [model, ''];
    if (own !== undefined) {
      current.set(model, own);
      return undefined;
    }
    const part = current.get(model) ?? 0;
    return Object.assign(csvContent(record, parts[part] as Part), { part, line: record.line });
  };
}

function fixedReader(parts: Part[]) {
  const byModel = new Map(parts.map(({ model }, index) => [model.toLowerCase(), index]));
  let previous: number | undefined;
  return (record: FileRecord): Row | undefined => {
    const part = byModel.get(recordIdOf(record, 'fixed').toLowerCase());
    if (part === undefined) return undefined;
    const { header, widths = [] } = parts[part] as Part;
    const content = fixedContent(record, parts[part] as Part);
    const isHeader = (header.length > 1 || previous !== part) && isFixedHeader(content.cells, header, widths);
    previous = part;
    return isHeader ? undefined : Object.assign(content, { part, line: record.line });
  };
}

export async function* dataRows(records: AsyncIterable<FileRecord[]>, { parts = [] }: Shape): AsyncGenerator<Row[]> {
  const readers = { csv: csvReader(parts), fixed: fixedReader(parts) };
  let joined = 0;
  for await (const { form, lines } of linesOf(records)) {
    const rows: Row[] = [];
    for (const record of lines) {
      const row = readers[form](record);
      if (!row) continue;
      joined = row.joinsNext ? joined + 1 : 0;
      if (joined >= MOST_GROUP_ROWS) {
        throw badFile(
          `By line ${row.line}, ",+" joins more than ${MOST_GROUP_ROWS.toLocaleString('en-US')} lines. For all or nothing, use atomic instead.`,
        );
      }
      rows.push(row);
    }
    yield rows;
  }
}
