import type { ComponentType } from 'react';
import type { Field } from '../http/models.ts';
import type { Control, Shown } from './control.ts';
import { FileInput } from './file-input.tsx';
import { ReferenceInput } from './reference-input.tsx';
import { textSetting } from './settings.ts';
import { isEmpty } from './values.ts';
import { AttributesInput, AttributesValue, hasAttributes } from './widgets/attributes.tsx';
import { LineChartValue, pointsOf, SeriesValue } from './widgets/charts.tsx';
import {
  CodeInput,
  CodeValue,
  FunctionInput,
  FunctionValue,
  JsonInput,
  JsonValue,
  StackValue,
} from './widgets/code.tsx';
import { CommentsValue, Thread } from './widgets/comments.tsx';
import { CronInput, CronValue } from './widgets/cron.tsx';
import { DateInput, DayValue, holdsDates, TimeValue, ZonedInput, ZonedValue } from './widgets/dates.tsx';
import { DocumentValue, FileValue, ImageInput, ImageValue } from './widgets/files.tsx';
import { IconInput, IconValue } from './widgets/icon.tsx';
import { idsOf, ObjectIdsValue, UpdatedIdsValue } from './widgets/ids.tsx';
import { MarkdownInput, MarkdownValue } from './widgets/markdown.tsx';
import {
  CurrencyInput,
  CurrencyValue,
  GroupedValue,
  NumberInput,
  PercentInput,
  PercentValue,
} from './widgets/numbers.tsx';
import {
  FlagInput,
  IdValue,
  LongTextInput,
  MaskedValue,
  OptionInput,
  PasswordInput,
  PlainValue,
  TextInput,
  UrlInput,
  UrlValue,
} from './widgets/plain.tsx';
import {
  ArrayValue,
  DetailedArrayValue,
  GrandChildrenValue,
  InlineArrayValue,
  LinksValue,
  LinkTagsValue,
  SubTableInput,
} from './widgets/references.tsx';
import {
  ChoicesValue,
  MethodInput,
  MethodValue,
  RolesInput,
  TagListValue,
  TagsInput,
  TagsValue,
  wordsOf,
} from './widgets/tags.tsx';
import { TreeInput, TreeValue } from './widgets/tree.tsx';

export interface Widget {
  /** The fields that it is for. */
  fits(field: Field): boolean;
  /** The values that it can make sense of. By default all. */
  reads?(value: unknown, field: Field): unknown;
  /** Without them, those of the field's data type. */
  Show?: ComponentType<Shown>;
  Input?: ComponentType<Control>;
  /** It takes all the values of a field at once, and deals with the field's options. Others are given one value at a time. */
  isWhole?: boolean;
  /** It has something to show for an empty field. */
  showsEmpty?: boolean;
  /** A form shows its value, and offers no input. */
  isStatic?: boolean;
}

/** A transient field is never stored, so its data type need not hold a widget back. */
const typed =
  (...types: string[]) =>
  ({ type, model, transient }: Field) =>
    types.includes(type) || (transient === true && !model);

const NUMBERS = ['INTEGER', 'LONG', 'DOUBLE', 'BIG_DECIMAL'];
export const isNumber = ({ type }: Field) => NUMBERS.includes(type);

const plain = ({ model }: Field) => !model;
const number = typed(...NUMBERS);
const text = typed('STRING');
const textOrJson = typed('STRING', 'JSON_STRING');
const file = ({ type }: Field) => type === 'FILE';
const reference = (field: Field) => Boolean(field.model) && !file(field);
const list = (field: Field) => reference(field) && field.multiple;
const several = (field: Field) => plain(field) && (field.multiple || textOrJson(field));

const WORDS = {
  fits: (field: Field) => several(field) || field.type === 'ENUM',
  reads: wordsOf,
  Input: TagsInput,
  isWhole: true,
};
const IDS = { fits: (field: Field) => !file(field), reads: idsOf, isWhole: true };
const POINTS = { fits: several, reads: pointsOf, isWhole: true };
const RECORDS = { fits: list, isWhole: true, showsEmpty: true };

// biome-ignore format: one line for each widget
const WIDGETS = {
  STRING: { fits: plain, Show: PlainValue },
  TEXT: { fits: text, Show: PlainValue, Input: LongTextInput },
  ID: { fits: typed('STRING', 'INTEGER', 'LONG'), Show: IdValue },
  STATIC_FIELD: { fits: () => true, isStatic: true },
  PASSWORD: { fits: plain, Show: MaskedValue, Input: PasswordInput },
  URL: { fits: text, Show: UrlValue, Input: UrlInput },
  ICON: { fits: typed('STRING', 'ENUM'), Show: IconValue, Input: IconInput },
  MARKDOWN: { fits: text, Show: MarkdownValue, Input: MarkdownInput },
  CRON_EXPRESSION: { fits: text, Show: CronValue, Input: CronInput },

  INTEGER: { fits: typed('INTEGER', 'LONG'), Show: GroupedValue },
  DECIMAL: { fits: number, Show: GroupedValue },
  CURRENCY: { fits: number, Show: CurrencyValue, Input: CurrencyInput },
  PERCENTAGE: { fits: number, Show: PercentValue, Input: PercentInput },
  SERIES: { ...POINTS, Show: SeriesValue },
  LINE_CHART: { ...POINTS, Show: LineChartValue },

  DATE: { fits: typed('LOCAL_DATE', 'LOCAL_DATETIME', 'ZONED_DATETIME'), reads: holdsDates, Show: DayValue },
  DATETIME: { fits: typed('LOCAL_DATETIME', 'ZONED_DATETIME'), reads: holdsDates, Show: TimeValue },
  ZONED_DATETIME: { fits: typed('ZONED_DATETIME'), reads: holdsDates, Show: ZonedValue, Input: ZonedInput },

  VALUE_SELECT: { fits: (field) => plain(field) && Boolean(field.options), Show: PlainValue, Input: OptionInput },
  MULTIPLE_SELECT: { ...WORDS, Show: ChoicesValue },
  TAGS: { ...WORDS, Show: TagsValue },
  TAG_LIST: { ...WORDS, Show: TagListValue },
  ROLES: { ...WORDS, Show: ChoicesValue, Input: RolesInput },
  HTTP_METHOD: { fits: typed('STRING', 'ENUM'), Show: MethodValue, Input: MethodInput },

  CODE: { fits: textOrJson, Show: CodeValue, Input: CodeInput },
  FUNCTION_EDITOR: { fits: text, Show: FunctionValue, Input: FunctionInput },
  JSON: { fits: textOrJson, Show: JsonValue, Input: JsonInput },
  ENTITY_ATTRIBUTES: { fits: textOrJson, reads: hasAttributes, Show: AttributesValue, Input: AttributesInput },
  STACKTRACE: { fits: text, Show: StackValue, Input: LongTextInput },

  OBJECT: { fits: reference, Show: LinksValue, Input: ReferenceInput, isWhole: true },
  OBJECT_MULTIPLE_SELECT: { fits: list, Show: LinkTagsValue, isWhole: true },
  TREE_SELECT: { fits: reference, Show: TreeValue, Input: TreeInput, isWhole: true },
  OBJECT_IDS: { ...IDS, Show: ObjectIdsValue },
  UPDATED_IDS: { ...IDS, Show: UpdatedIdsValue },
  ARRAY: { ...RECORDS, Show: ArrayValue },
  ARRAY_INLINE: { ...RECORDS, Show: InlineArrayValue },
  ARRAY_WITH_DETAILS: { ...RECORDS, Show: DetailedArrayValue },
  SUB_TABLE: { ...RECORDS, Show: InlineArrayValue, Input: SubTableInput },
  GROUPED_GRAND_CHILD: { fits: list, Show: GrandChildrenValue, isWhole: true },

  SINGLE_FILE: { fits: file, Show: FileValue, Input: FileInput },
  SINGLE_IMAGE: { fits: file, Show: ImageValue, Input: ImageInput },
  DOCUMENT: { fits: file, Show: DocumentValue },

  // Nobody could fill in a required field whose place the thread has taken.
  COMMENTS: { fits: ({ required }) => !required, Show: CommentsValue, Input: Thread, isWhole: true, showsEmpty: true },
} satisfies Record<string, Widget>;

const loosely = (name: string) => name.toLowerCase().replace(/[\s_-]+/g, '');

const ALIASES = { OBJECT_MULTIPLE_SELECTION: WIDGETS.OBJECT_MULTIPLE_SELECT, 'TEXT(LONG_STRING)': WIDGETS.TEXT };
const BY_NAME = new Map<string, Widget>(
  Object.entries({ ...WIDGETS, ...ALIASES }).map(([name, widget]) => [loosely(name), widget]),
);

type Drawn = Partial<Widget> & Required<Pick<Widget, 'Show' | 'Input'>>;

const TEXT: Drawn = { Show: PlainValue, Input: TextInput };

/** For a field that names no widget. The first that fits draws it. */
const DEFAULTS: [fits: (field: Field) => unknown, widget: Drawn][] = [
  [file, WIDGETS.SINGLE_FILE],
  [(field) => list(field) && textSetting(field, 'displayForm'), { ...WIDGETS.ARRAY, Input: ReferenceInput }],
  [reference, WIDGETS.OBJECT],
  [({ options }) => options, WIDGETS.VALUE_SELECT],
  [({ type }) => type === 'JSON_STRING', WIDGETS.JSON],
  [({ type }) => type === 'BOOLEAN', { Show: PlainValue, Input: FlagInput }],
  [isNumber, { Show: PlainValue, Input: NumberInput }],
  [({ type }) => type.includes('DATE'), { Show: TimeValue, Input: DateInput }],
];

/** The widget that a field names, if that fits it. A secret is always masked. */
export function namedWidget(field: Field): Widget | undefined {
  const widget = field.secret ? WIDGETS.PASSWORD : BY_NAME.get(loosely(field.displayComponentType ?? ''));
  return widget?.fits(field) ? widget : undefined;
}

export function canRead({ reads }: Widget, value: unknown, field: Field): boolean {
  return !reads || isEmpty(value) || Boolean(reads(value, field));
}

export const defaultWidget = (field: Field): Drawn => DEFAULTS.find(([fits]) => fits(field))?.[1] ?? TEXT;

export const isCode = (field: Field) =>
  field.type === 'JSON_STRING' ||
  [WIDGETS.CODE, WIDGETS.JSON, WIDGETS.FUNCTION_EDITOR].some((widget) => widget === namedWidget(field));
