import { looseName } from '../models/spelling.ts';

/** The widgets that the console can draw a field with. */
export const DISPLAY_TYPES = [
  'ID',
  'STRING',
  'INTEGER',
  'DECIMAL',
  'CURRENCY',
  'PERCENTAGE',
  'DATETIME',
  'DATE',
  'OBJECT',
  'ARRAY',
  'ARRAY_WITH_DETAILS',
  'ARRAY_INLINE',
  'MULTIPLE_SELECT',
  'OBJECT_MULTIPLE_SELECT',
  'TAGS',
  'TAG_LIST',
  'CODE',
  'STATIC_FIELD',
  'HTTP_METHOD',
  'ROLES',
  'PASSWORD',
  'UPDATED_IDS',
  'SERIES',
  'LINE_CHART',
  'TREE_SELECT',
  'CRON_EXPRESSION',
  'STACKTRACE',
  'JSON',
  'MARKDOWN',
  'OBJECT_IDS',
  'TEXT',
  'SINGLE_FILE',
  'SINGLE_IMAGE',
  'DOCUMENT',
  'GROUPED_GRAND_CHILD',
  'URL',
  'ICON',
  'ZONED_DATETIME',
  'SUB_TABLE',
  'ENTITY_ATTRIBUTES',
  'VALUE_SELECT',
  'FUNCTION_EDITOR',
  'COMMENTS',
] as const;

export const DISPLAY_ALIASES: Readonly<Record<string, string>> = {
  OBJECT_MULTIPLE_SELECTION: 'OBJECT_MULTIPLE_SELECT',
  'TEXT(LONG_STRING)': 'TEXT',
  FILE: 'SINGLE_FILE',
  TECH_MUYAN_STORAGE_STORAGE_FIELD_VALUE: 'SINGLE_FILE',
};

const BY_LOOSE_NAME = new Map([
  ...DISPLAY_TYPES.map((name) => [looseName(name), name] as const),
  ...Object.entries(DISPLAY_ALIASES).map(([alias, name]) => [looseName(alias), name] as const),
]);

/** The widget that a name or an alias means, whatever its case, spaces and `_`. */
export function displayTypeNamed(text: string | null | undefined): string | undefined {
  return BY_LOOSE_NAME.get(looseName(text ?? ''));
}
