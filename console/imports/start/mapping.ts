import { own } from '../import-json.ts';
import type { Choices } from './draft.ts';
import type { InspectedColumn, Inspection, Mapping } from './inspection.ts';

const KEY_MARK = '(*)';

/** A column of the file as it stands after the user's changes. */
export interface MappedColumn extends InspectedColumn {
  index: number;
  field?: string;
  /** The field by which a reference is looked up. */
  lookup?: string;
  /** Such as a list's separator. */
  marks: string;
  isKey: boolean;
  isChosen: boolean;
  /** Set where no mapping can name it: its header is blank or repeated, or is one that `failed.csv` adds. */
  isFixed: boolean;
}

export function mappedColumns(found: Inspection, { columns, keys = found.keys }: Choices): MappedColumn[] {
  const byHeader = Map.groupBy(found.columns, ({ header }) => header);
  return found.columns.map((proposed, index) => {
    const { header } = proposed;
    const chosen = own(columns, header);
    const isChosen = chosen !== undefined;
    const column = (isChosen ? chosen : proposed.column)?.replace(KEY_MARK, '') ?? null;
    const [, field, lookup, marks = ''] = /^([^.[(]+)(?:\.([^[(]+))?(.*)$/.exec(column ?? '') ?? [];
    const isKey = keys.includes(proposed.model ? `${proposed.model}.${field}` : (field ?? ''));
    const isFixed =
      found.dialect !== 'native' || ['', '_row', '_error'].includes(header) || byHeader.get(header)?.length !== 1;
    const converter = field && proposed.column?.split(/[.[(]/)[0] === field ? proposed.converter : undefined;
    return { ...proposed, index, column, converter, field, lookup, marks, isKey, isChosen, isFixed };
  });
}

/** A field has one column, so giving it to this one takes it from any other. */
export function withColumn(
  all: MappedColumn[],
  choices: Choices,
  header: string,
  column: string | null,
): Choices['columns'] {
  const rivals = all.filter((other) => other.field === column && other.header !== header);
  return { ...choices.columns, ...Object.fromEntries(rivals.map((rival) => [rival.header, null])), [header]: column };
}

export function mappingOptions(found: Inspection, choices: Choices): { mapping?: Mapping; keys?: string[] } {
  if (!choices.columns && !choices.keys) return { mapping: found.options.mapping, keys: found.options.keys };
  const columns = mappedColumns(found, choices).filter(({ isFixed }) => !isFixed);
  // Every column is named, since a header's own key mark would otherwise outlast the user's choice.
  const entries = columns.map(({ header, column, converter }) => [
    header,
    column && converter ? { column, converter } : column,
  ]);
  return {
    mapping: Object.fromEntries(entries),
    keys: columns.flatMap(({ isKey, field }) => (isKey && field ? [field] : [])),
  };
}
