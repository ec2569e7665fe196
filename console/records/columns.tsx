import { ArrowDownOutlined, ArrowUpOutlined, FilterFilled, FilterOutlined } from '@ant-design/icons';
import { Button, Flex, Popover, type TableColumnType } from 'antd';
import { useState } from 'react';
import { Link } from 'react-router';
import { isCode, isNumeric } from '../fields/field-input.tsx';
import { FieldValue } from '../fields/field-value.tsx';
import { labelOf } from '../fields/reference-input.tsx';
import { path } from '../http/api.ts';
import type { Field, Model, StoredRecord } from '../http/models.ts';
import { presented } from './built-ins.ts';
import { ColumnFilter } from './column-filter.tsx';
import type { Condition, Conditions } from './conditions.ts';

const MOST_COLUMNS = 40;

/** How a list is sorted and filtered, and how its headers change that. */
export interface Steering {
  sort: string | null;
  conditions: Conditions;
  setSort(sort: string | null): void;
  setCondition(field: string, condition: Condition | undefined): void;
}

function Header({ field, steering }: { field: Field; steering: Steering }) {
  const { name, label } = field;
  const [isOpen, setOpen] = useState(false);
  const { sort, conditions } = steering;
  const arrow =
    sort === name ? <ArrowUpOutlined aria-hidden /> : sort === `-${name}` && <ArrowDownOutlined aria-hidden />;
  const apply = (condition: Condition | undefined) => {
    setOpen(false);
    steering.setCondition(name, condition);
  };
  return (
    <Flex align="center" gap={2} justify={isNumeric(field) ? 'end' : 'start'}>
      {field.multiple ? (
        label
      ) : (
        <Button
          type="text"
          size="small"
          className="sort-button"
          aria-label={`Sort by ${label}`}
          onClick={() => steering.setSort(sort === name ? `-${name}` : sort === `-${name}` ? null : name)}
        >
          {label}
          {arrow}
        </Button>
      )}
      <Popover
        destroyOnHidden
        trigger="click"
        placement="bottom"
        title={label}
        open={isOpen}
        onOpenChange={setOpen}
        content={<ColumnFilter field={field} condition={conditions[name]} onApply={apply} />}
      >
        <Button
          type={conditions[name] ? 'link' : 'text'}
          size="small"
          className="filter-button"
          aria-label={`Filter by ${label}`}
          icon={conditions[name] ? <FilterFilled aria-hidden /> : <FilterOutlined aria-hidden />}
        />
      </Popover>
    </Flex>
  );
}

/** The record's label comes first, and leads to the record. `without` is a field that is the same in every row. */
export function columnsOf(
  model: Model,
  { steering, without }: { steering?: Steering; without?: string },
): TableColumnType<StoredRecord>[] {
  const fields = presented(model).filter(
    (field) => !field.secret && !field.mappedBy && field.name !== without && !(model.builtIn && isCode(field)),
  );
  const label = fields.find(({ name }) => name === model.labelField);
  const headed = (field: Field): TableColumnType<StoredRecord> => ({
    key: field.name,
    title: steering ? <Header field={field} steering={steering} /> : field.label,
    align: isNumeric(field) ? 'right' : 'left',
    onHeaderCell: () => ({
      'aria-sort':
        steering?.sort === field.name ? 'ascending' : steering?.sort === `-${field.name}` ? 'descending' : undefined,
    }),
  });
  const link = (_: unknown, record: StoredRecord) => (
    <div className="record-cell">
      <Link to={path`/records/${model.name}/${record.id}`}>{(label && labelOf(model, record)) || `#${record.id}`}</Link>
    </div>
  );
  const others = fields.filter((field) => field !== label).slice(0, MOST_COLUMNS);
  return [
    { ...(label ? headed(label) : { key: 'id', title: 'Id' }), render: link },
    ...others.map((field) => ({
      ...headed(field),
      render: (_: unknown, record: StoredRecord) => (
        <div className="record-cell">
          <FieldValue field={field} value={record[field.name]} brief />
        </div>
      ),
    })),
  ];
}
