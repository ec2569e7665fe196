import { Card, Select, Typography } from 'antd';
import { counted } from '../../parts/text.tsx';
import type { Choices, Reading } from './draft.ts';
import type { Inspection } from './inspection.ts';
import { ModelSelect } from './model-select.tsx';

interface Setting {
  name: keyof Reading;
  label: string;
  /** Values and their labels. */
  options(found?: Inspection): [string, string][];
  detected(found: Inspection): string | undefined;
  /** The kinds of file that have it; by default all. */
  kinds?: string[];
  /** Set where the headers stay as they are, and with them the user's mapping. */
  keepsColumns?: boolean;
  /** Set where the options are too many to scroll through. */
  isSearched?: boolean;
}

const plain = (values: string[]) => values.map((value): [string, string] => [value, value]);
const ENCODINGS =
  'utf-8 utf-16le utf-16be windows-1250 windows-1251 windows-1252 iso-8859-15 macintosh gb18030 big5 shift_jis euc-jp euc-kr';

function dateOrderOf({ conventions }: Inspection): string | undefined {
  const orders = new Set(Object.values(conventions?.dayOrders ?? {}).flatMap(({ dayFirst }) => dayFirst ?? []));
  if (orders.size !== 1) return orders.size > 1 ? 'Differs by column' : undefined;
  return orders.has(true) ? 'dd/MM/yyyy' : 'MM/dd/yyyy';
}

const SETTINGS: Setting[] = [
  {
    name: 'sheet',
    label: 'Sheet',
    kinds: ['xlsx'],
    options: (found) => plain(found?.format.sheets ?? []),
    detected: ({ format }) => format.sheet,
  },
  {
    name: 'encoding',
    label: 'Encoding',
    kinds: ['csv', 'fixed'],
    options: () => plain(ENCODINGS.split(' ')),
    detected: ({ format }) => format.encoding,
  },
  {
    name: 'delimiter',
    label: 'Delimiter',
    kinds: ['csv'],
    options: () => Object.entries({ ',': 'Comma', ';': 'Semicolon', '\t': 'Tab', '|': 'Bar' }),
    detected: ({ format }) => format.delimiter,
  },
  {
    name: 'escape',
    label: 'Quote in a cell',
    kinds: ['csv'],
    options: () => Object.entries({ double: 'Doubled ("")', backslash: 'Backslash (\\")' }),
    detected: ({ format }) => format.escape,
  },
  {
    name: 'headerRow',
    label: 'Header row',
    kinds: ['csv', 'xlsx'],
    options: () => plain(Array.from({ length: 50 }, (_, index) => String(index + 1))),
    detected: ({ format }) => format.headerLine?.toString(),
  },
  {
    name: 'dateFormat',
    label: 'Date order',
    keepsColumns: true,
    options: () => Object.entries({ 'dd/MM/yyyy': 'Day first', 'MM/dd/yyyy': 'Month first' }),
    detected: dateOrderOf,
  },
  {
    name: 'decimalSeparator',
    label: 'Decimal mark',
    keepsColumns: true,
    options: () => Object.entries({ '.': 'Point (1.5)', ',': 'Comma (1,5)' }),
    detected: ({ conventions }) => conventions?.decimalSeparator,
  },
  {
    name: 'timeZone',
    label: 'Time zone',
    keepsColumns: true,
    isSearched: true,
    options: () => plain([...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])]),
    detected: ({ conventions }) => conventions?.timeZone,
  },
];

const DIALECTS = { native: 'Plain table', command: 'Command file', 'data-loader': 'Data Loader file' };
const AFRESH = { columns: undefined, keys: undefined };

interface DetectedProps {
  /** Missing where the file could not be read. A correction may be just what it needs. */
  found?: Inspection;
  choices: Choices;
  change(choices: Partial<Choices>): void;
}

export function Detected({ found, choices, change }: DetectedProps) {
  const { reading } = choices;
  const settings = SETTINGS.filter(
    ({ name, kinds }) => reading[name] || (kinds?.includes(found?.format.kind ?? 'csv') ?? true),
  );
  const summary =
    found && [DIALECTS[found.dialect], found.rows !== null && counted(found.rows, 'row')].filter(Boolean).join(' · ');
  return (
    <Card title={<h2>How it is read</h2>} extra={<Typography.Text type="secondary">{summary}</Typography.Text>}>
      <div className="import-settings">
        {(found?.dialect ?? 'native') === 'native' && (
          <div>
            Model
            <ModelSelect
              placeholder="Choose"
              value={choices.model ?? found?.model}
              onChange={(model) => change({ model, ...AFRESH })}
            />
          </div>
        )}
        {settings.map(({ name, label, options, detected, keepsColumns, isSearched }) => (
          <div key={name}>
            {label}
            <Select<string | undefined>
              aria-label={label}
              virtual={false}
              showSearch={isSearched}
              popupMatchSelectWidth={!isSearched}
              placeholder="Automatic"
              allowClear={reading[name] !== undefined}
              value={reading[name] ?? (found && detected(found))}
              options={options(found).map(([value, text]) => ({ value, label: text }))}
              onChange={(value) => change({ reading: { ...reading, [name]: value }, ...(!keepsColumns && AFRESH) })}
            />
          </div>
        ))}
      </div>
    </Card>
  );
}
