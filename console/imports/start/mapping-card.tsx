import { Alert, Card, Checkbox, Flex, Select, Tag, Typography } from 'antd';
import { Link } from 'react-router';
import { type Field, useModel } from '../../http/models.ts';
import { Loaded } from '../../parts/page.tsx';
import { shownCell } from '../import-json.ts';
import type { Choices } from './draft.ts';
import type { Inspection } from './inspection.ts';
import { type MappedColumn, mappedColumns, withColumn } from './mapping.ts';

const IGNORE = '';
const SEARCH = { optionFilterProp: ['label', 'value'] };

function optionsFor(fields: Field[]) {
  const options = fields.map(({ name, label }) => ({ value: name, label }));
  return fields.some(({ name }) => name === 'id') ? options : [...options, { value: 'id', label: 'Id' }];
}

interface ColumnProps {
  column: MappedColumn;
  onColumn(column: string | null): void;
}

function Lookup({ column, target, onColumn }: ColumnProps & { target: string }) {
  const model = useModel(target).data;
  const fields = model?.fields.filter((field) => !field.model && !field.secret && !field.multiple) ?? [];
  return (
    <Select
      aria-label={`Look up ${column.header} by`}
      prefix={<Typography.Text type="secondary">by</Typography.Text>}
      virtual={false}
      popupMatchSelectWidth={false}
      value={column.lookup ?? model?.labelField}
      options={optionsFor(fields)}
      onChange={(by) => onColumn(`${column.field}.${by}${column.marks}`)}
    />
  );
}

function Target({ column, fields, onColumn }: ColumnProps & { fields: Field[] }) {
  if (column.isFixed)
    return <span>{column.column ? [column.model, column.column].filter(Boolean).join('.') : 'Ignored'}</span>;
  const field = fields.find(({ name }) => name === column.field);
  const options = [
    { value: IGNORE, label: 'Ignore this column' },
    ...optionsFor(fields),
    { value: 'DELETE_FLAG', label: 'Delete flag' },
  ];
  return (
    <div className="mapping-target">
      <Select
        aria-label={`Field for ${column.header}`}
        virtual={false}
        showSearch={SEARCH}
        popupMatchSelectWidth={false}
        value={column.field ?? IGNORE}
        options={options}
        onChange={(name) => onColumn(name || null)}
      />
      {field?.model && field.type !== 'FILE' && <Lookup column={column} target={field.model} onColumn={onColumn} />}
    </div>
  );
}

function Heading({ column: { header, match, isChosen, isFixed, converter } }: { column: MappedColumn }) {
  const doubt =
    isChosen || isFixed ? undefined : { similar: 'Guess', none: 'No match', exact: '', remembered: '' }[match];
  return (
    <Flex wrap gap="2px 8px" align="center">
      <strong className="as-written">{header || '(no header)'}</strong>
      {doubt && <Tag className="tone-warning">{doubt}</Tag>}
      {converter && <Tag className="tone-busy">Converted by {converter}</Tag>}
    </Flex>
  );
}

interface MappingProps {
  found: Inspection;
  choices: Choices;
  change(choices: Partial<Choices>): void;
}

function Columns({ found, choices, change, fields }: MappingProps & { fields: Field[] }) {
  const columns = mappedColumns(found, choices);
  const keys = choices.keys ?? found.keys;
  const missing = fields.filter(
    ({ name, required, defaultValue }) =>
      found.dialect === 'native' &&
      (found.missingRequired.includes(name) || (required && !defaultValue)) &&
      !columns.some(({ field }) => field === name),
  );
  const toggleKey = ({ field = '', isKey }: MappedColumn) =>
    change({ keys: isKey ? keys.filter((key) => key !== field) : [...keys, field] });
  return (
    <Flex vertical gap={12}>
      {missing.length > 0 && (
        <Alert
          showIcon
          type="warning"
          title={`Required, but no column fills it: ${missing.map(({ label }) => label).join(', ')}. Rows that create a record may fail.`}
        />
      )}
      <ul className="mapping">
        <li aria-hidden className="mapping-head">
          <span>In the file</span>
          <span>Samples</span>
          <span>Field</span>
          <span />
        </li>
        {columns.map((column) => (
          <li key={column.index}>
            <Heading column={column} />
            <div className="mapping-samples">
              {column.samples.map((sample) => (
                <span key={sample} title={sample}>
                  {shownCell(sample)}
                </span>
              ))}
            </div>
            <Target
              column={column}
              fields={fields}
              onColumn={(to) => change({ columns: withColumn(columns, choices, column.header, to) })}
            />
            <Checkbox
              aria-label={`Key: ${column.header}`}
              checked={column.isKey}
              disabled={column.isFixed || !column.field || column.field === 'DELETE_FLAG'}
              onChange={() => toggleKey(column)}
            >
              Key
            </Checkbox>
          </li>
        ))}
      </ul>
      <Typography.Text type="secondary">
        {columns.some(({ isKey }) => isKey)
          ? 'A row whose keys match a record updates it. Any other row creates one.'
          : found.dialect === 'native' && 'No column is a key, so every row creates a record.'}
      </Typography.Text>
    </Flex>
  );
}

export function MappingCard(props: MappingProps) {
  const { model, rememberedFrom } = props.found;
  const origin = rememberedFrom && <Link to={`/imports/${rememberedFrom}`}>As in import {rememberedFrom}</Link>;
  return (
    <Card title={<h2>Columns</h2>} extra={origin}>
      <Loaded query={useModel(model)}>{({ fields }) => <Columns {...props} fields={fields} />}</Loaded>
    </Card>
  );
}
