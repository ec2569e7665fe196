import { ArrowDownOutlined, ArrowUpOutlined, FilterFilled, FilterOutlined } from '@ant-design/icons';
import { Button, Flex, Popover, type TableColumnType } from 'antd';
import { useState } from 'react';
import { Link } from 'react-router';
import { isNumeric } from '../fields/field-input.tsx';
import { labelOf } from '../fields/finder.ts';
import { isCode } from '../fields/widget-table.ts';
import { RecordValue } from '../forms/record-value.tsx';
import type { Showing } from '../forms/with-form.tsx';
import type { Field, StoredRecord } from '../http/models.ts';
import '../forms/forms.css';
import { ColumnFilter } from './column-filter.tsx';
import type { Condition, Conditions } from './conditions.ts';

const MOST_COLUMNS = 40;

/** How a list is sorted and filtered, and how its headers change that. */
export interface Steering {
  sort: string | null;
  conditions: Conditions;
  setSort(sort: string | null): void;
  setConditions(conditions: Conditions): void;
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

/** The fields that a list shows. Unless the form orders them, the record's label comes first. */
export function listedFields({ model, form }: Showing, without?: string): Field[] {
  const fields = form.fields.filter((field) => !field.secret && field.name !== without);
  if (form.listsFields) return fields;
  return fields
    .filter((field) => !field.mappedBy && !(model.builtIn && isCode(field)))
    .sort((a, b) => Number(b.name === model.labelField) - Number(a.name === model.labelField))
    .slice(0, MOST_COLUMNS);
}

interface Listing {
  steering?: Steering;
  /** A field that is the same in every row. */
  without?: string;
  /** The address of a record's view. */
  pathOf?(id: number): string;
}

/** The record's label leads to the record. Where the list does not show it, the id does. */
export function columnsOf(showing: Showing, { steering, without, pathOf }: Listing): TableColumnType<StoredRecord>[] {
  const { model } = showing;
  const fields = listedFields(showing, without);
  const label = fields.find(({ name }) => name === model.labelField);
  const link = (record: StoredRecord) =>
    pathOf && <Link to={pathOf(record.id)}>{(label && labelOf(model, record)) || `#${record.id}`}</Link>;
  const columns = fields.map(
    (field): TableColumnType<StoredRecord> => ({
      key: field.name,
      title: steering && !field.transient ? <Header field={field} steering={steering} /> : field.label,
      align: isNumeric(field) ? 'right' : 'left',
      onHeaderCell: () => ({
        title: field.helpText ?? undefined,
        'aria-sort':
          steering?.sort === field.name ? 'ascending' : steering?.sort === `-${field.name}` ? 'descending' : undefined,
      }),
      render: (_, record) => (
        <div className="record-cell">
          {(field === label && link(record)) || <RecordValue brief model={model.name} record={record} field={field} />}
        </div>
      ),
    }),
  );
  return label || !pathOf ? columns : [{ key: 'id', title: 'Id', render: (_, record) => link(record) }, ...columns];
}
