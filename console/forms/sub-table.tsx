// The rows of a list, edited in their owner's form. Nothing is sent until that form is saved.
import { DeleteOutlined, EditOutlined, PlusOutlined, SearchOutlined } from '@ant-design/icons';
import { Button, Flex, Table, Tag, Typography } from 'antd';
import { useState } from 'react';
import type { Control } from '../fields/control.ts';
import { FieldInput } from '../fields/field-input.tsx';
import type { StoredRecord, Values } from '../http/models.ts';
import { useSearch } from '../http/search.ts';
import { Loaded } from '../parts/page.tsx';
import { count } from '../parts/text.tsx';
import { columnsOf } from '../records/columns.tsx';
import { formOfList, membersOf, sortOfList } from '../records/list-field.ts';
import { ExistingDialog, RowDialog } from './sub-table-dialogs.tsx';
import { type Showing, WithForm } from './with-form.tsx';

/** The server takes 1,000 rows, and some may be added. */
const MOST_SHOWN = 900;
const PAGE = 20;

/** As the server takes it: a stored row's id with its changes, or a new row's values. */
type Row = Values & { id?: number; version?: number; '@delete'?: boolean; '@attach'?: boolean };
type Shown = StoredRecord & { '@position': number };

function allowedBy({ field, disabled }: Control, { model: { rights } }: Showing) {
  const settings = (field.extInfo?.subTable ?? {}) as Record<string, boolean | undefined>;
  const { creatable = true, updatable = true, deletable = true, searchModal = false } = settings;
  return {
    create: !disabled && creatable && rights.create,
    update: !disabled && updatable && rights.update,
    remove: !disabled && deletable && (!field.mappedBy || rights.delete),
    attach: !disabled && searchModal && (!field.mappedBy || rights.update),
  };
}

function StateTag({ id, version, '@attach': isAttached }: Row) {
  if (id === undefined || isAttached) return <Tag className="tone-good">Added</Tag>;
  return version === undefined ? null : <Tag className="tone-busy">Changed</Tag>;
}

function Rows({ control, stored, ...showing }: Showing & { control: Control; stored: StoredRecord[] }) {
  const { field, value, onChange } = control;
  const [dialog, setDialog] = useState<number | 'new' | 'existing'>();
  const [page, setPage] = useState(1);
  const all: Row[] = (value as { rows?: Row[] } | null)?.rows ?? stored.map(({ id }) => ({ id }));
  const [rows, gone] = [all.filter((row) => !row['@delete']), all.filter((row) => row['@delete'])];
  const joining = rows.flatMap((row) => (row['@attach'] ? Number(row.id) : []));
  const request = { form: showing.form.id, conditions: { id: joining }, limit: MOST_SHOWN };
  const joined = useSearch(showing.model.name, request, { enabled: joining.length > 0 }).data?.items ?? [];
  const known = new Map([...stored, ...joined].map((record) => [record.id, record]));
  const shown = rows.map((row, position) => ({ ...known.get(row.id ?? 0), ...row, '@position': position }) as Shown);
  const may = allowedBy(control, showing);
  // Removed rows come last, so that a row's number in a message is the one on the screen.
  const set = (kept: Row[], removed: Row[] = []) => onChange?.({ rows: [...kept, ...gone, ...removed] });
  const add = (added: Row[]) => {
    set([...rows, ...added]);
    setPage(Math.ceil((rows.length + added.length) / PAGE));
  };
  const remove = ({ id, version, '@position': position }: Shown) =>
    set(
      rows.toSpliced(position, 1),
      id === undefined || rows[position]?.['@attach'] ? [] : [{ id, version, '@delete': true }],
    );
  const apply = (values?: Values) => {
    const row = shown[Number(dialog)];
    setDialog(undefined);
    if (!values) return;
    if (!row) return add([values]);
    const position = row['@position'];
    set(rows.with(position, row.id === undefined ? values : { ...rows[position], version: row.version, ...values }));
  };
  const attach = (ids: number[] = []) => {
    setDialog(undefined);
    const fresh = ids.filter((id) => !all.some((row) => row.id === id));
    if (fresh.length > 0) add(fresh.map((id) => ({ id, '@attach': true })));
  };
  const tool = (verb: string, row: Shown, Icon: typeof EditOutlined, onClick: () => void) => (
    <Button
      type="text"
      size="small"
      aria-label={`${verb} row ${row['@position'] + 1}`}
      icon={<Icon aria-hidden />}
      onClick={onClick}
    />
  );
  const toolsOf = (row: Shown) => (
    <Flex gap={2} align="center" justify="end">
      <StateTag {...rows[row['@position']]} />
      {(may.update || row.id === undefined) && tool('Edit', row, EditOutlined, () => setDialog(row['@position']))}
      {(may.remove || !stored.some(({ id }) => id === row.id)) &&
        tool('Remove', row, DeleteOutlined, () => remove(row))}
    </Flex>
  );
  return (
    <Flex vertical gap={8} role="group" aria-label={field.label}>
      <Table<StoredRecord>
        size="small"
        rowKey="@position"
        scroll={{ x: 'max-content' }}
        dataSource={shown}
        locale={{ emptyText: <Typography.Text type="secondary">No rows yet.</Typography.Text> }}
        pagination={{
          pageSize: PAGE,
          current: page,
          onChange: setPage,
          hideOnSinglePage: true,
          showSizeChanger: false,
        }}
        columns={[
          { key: '@row', title: 'Row', width: 48, render: (_, row) => (row as Shown)['@position'] + 1 },
          ...columnsOf(showing, { without: field.mappedBy ?? undefined }),
          {
            key: '@tools',
            title: 'Edit',
            align: 'right',
            fixed: 'end',
            hidden: control.disabled,
            render: (_, row) => toolsOf(row as Shown),
          },
        ]}
      />
      <Flex wrap gap={8} align="center">
        {may.create && (
          <Button icon={<PlusOutlined aria-hidden />} onClick={() => setDialog('new')}>
            Add a row
          </Button>
        )}
        {may.attach && (
          <Button icon={<SearchOutlined aria-hidden />} onClick={() => setDialog('existing')}>
            Add existing
          </Button>
        )}
        {gone.length > 0 && (
          <Typography.Text type="secondary">{count(gone.length)} will be removed when you save.</Typography.Text>
        )}
      </Flex>
      {dialog === 'existing' ? (
        <ExistingDialog {...showing} list={field} onClose={attach} />
      ) : (
        dialog !== undefined && <RowDialog {...showing} list={field} row={shown[Number(dialog)]} onClose={apply} />
      )}
    </Flex>
  );
}

function StoredRows({ control, ...showing }: Showing & { control: Control }) {
  const { field, value, owner } = control;
  // The value turns into `{ rows }` with the first edit.
  const [conditions] = useState(() => membersOf(field, (value as { rows?: Row[] } | null)?.rows ?? value, owner));
  const sort = sortOfList(field, showing);
  const found = useSearch(showing.model.name, {
    form: showing.form.id,
    conditions,
    sort,
    limit: MOST_SHOWN,
    page: 'RELATED',
  });
  return (
    <Loaded query={found}>
      {({ items, total }) => (
        <>
          <Rows {...showing} control={control} stored={items} />
          {total > items.length &&
            `These are the first ${count(items.length)} of ${count(total)} rows. The others stay as they are.`}
        </>
      )}
    </Loaded>
  );
}

/** Only a record can own rows, so in an action or a wizard it chooses among existing ones. */
export function SubTable(control: Control) {
  if (!control.owner) return <FieldInput {...control} field={{ ...control.field, displayComponentType: null }} />;
  return (
    <WithForm {...formOfList(control.field)}>{(showing) => <StoredRows {...showing} control={control} />}</WithForm>
  );
}
