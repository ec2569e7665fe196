import { Table, type TableColumnType } from 'antd';
import { LinkTo } from '../../parts/destination.tsx';
import type { Properties } from '../dashboard.ts';
import { Fault } from './fault.tsx';
import { among, isNumeric, isObject, isReference, optionalText, textOf, type WidgetProps } from './properties.ts';

const PAGE_SIZE = 10;

interface Row {
  key: number;
  cells: Properties;
}

/** `FirstColumn` and `first_column` become "First Column". A name with a space is a title already. */
function titleOf(name: string): string {
  if (name.includes(' ')) return name;
  return name.replace(/(?<=\p{Ll})(?=\p{Lu})|_/gu, ' ').replace(/(?<=^| )\p{Ll}/gu, (first) => first.toUpperCase());
}

function Cell({ value }: { value: unknown }) {
  const link = isReference(value) && typeof value.link === 'string' ? value.link : null;
  return <LinkTo link={link}>{textOf(value)}</LinkTo>;
}

function columnOf({ dataIndex, key, title, align, width }: Properties, rows: Row[]): TableColumnType<Row> {
  const steps = [dataIndex ?? key].flat().map(String);
  const valueIn = ({ cells }: Row) => steps.reduce<unknown>((at, step) => (isObject(at) ? at[step] : undefined), cells);
  const filled = rows.map(valueIn).filter((value) => textOf(value) !== '');
  return {
    title: optionalText(title) ?? titleOf(steps.join('_')),
    align:
      among(['left', 'center', 'right'], align) ?? (filled.length > 0 && filled.every(isNumeric) ? 'right' : 'left'),
    width: typeof width === 'number' ? width : optionalText(width),
    render: (_, row) => <Cell value={valueIn(row)} />,
  };
}

export default function DataTable({ label, properties }: WidgetProps) {
  const { data, columns, pagination, size, bordered, showHeader } = properties;
  if (!Array.isArray(data) || !data.every(isObject))
    return <Fault>The data of a table must be a list of objects.</Fault>;
  const rows = data.map((cells, key): Row => ({ key, cells }));
  const described = Array.isArray(columns)
    ? columns.filter(isObject)
    : [...new Set(data.flatMap(Object.keys))].map((dataIndex) => ({ dataIndex }));
  const pageSize = Math.max(1, (isObject(pagination) && Number(pagination.pageSize)) || PAGE_SIZE);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must be able to reach it
    <section aria-label={`Rows of ${label}`} tabIndex={0} className="widget-table">
      <Table<Row>
        dataSource={rows}
        columns={described.map((column) => columnOf(column, rows))}
        pagination={pagination !== false && { pageSize, hideOnSinglePage: true, showSizeChanger: false }}
        size={among(['small', 'middle', 'large'], size) ?? 'small'}
        bordered={bordered === true}
        showHeader={showHeader !== false}
      />
    </section>
  );
}
