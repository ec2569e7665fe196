import { PlusOutlined } from '@ant-design/icons';
import { Flex, Pagination, Table, Typography } from 'antd';
import { useState } from 'react';
import { ActionBar } from '../actions/action-bar.tsx';
import type { RelatedProps } from '../fields/nested.ts';
import { Cards } from '../forms/cards.tsx';
import { startsWithCards } from '../forms/form.ts';
import { type Showing, WithForm } from '../forms/with-form.tsx';
import { path, withQuery } from '../http/api.ts';
import type { StoredRecord } from '../http/models.ts';
import { useSearch } from '../http/search.ts';
import { LinkButton } from '../parts/link-button.tsx';
import { Loaded } from '../parts/page.tsx';
import { columnsOf } from './columns.tsx';
import { formOfList, membersOf, sortOfList } from './list-field.ts';
import { useSelection } from './selection.tsx';
import './records.css';

const PAGE = 10;

/** The records of `model` whose `field` refers to a record. */
export interface Relation {
  heading: string;
  model: string;
  field: string;
  /** The name of the form that shows them. */
  form?: string;
  /** Set where the owner has them as a list field. */
  ownerInfo?: { ownerId: number; ownerClassName: string; columnNameInOwnerClass: string };
}

interface RowsProps extends Showing, Pick<Relation, 'ownerInfo'> {
  conditions: object;
  without?: string;
  sort?: string;
  withDetails?: boolean;
}

function Rows({ conditions, without, sort, withDetails, ownerInfo, ...showing }: RowsProps) {
  const { model, form } = showing;
  const [page, setPage] = useState(1);
  const paging = { limit: PAGE, offset: (page - 1) * PAGE };
  const found = useSearch(model.name, { form: form.id, conditions, sort, ...paging, page: 'RELATED' });
  // An action may have emptied the last page.
  if (page > 1 && !found.isPlaceholderData && found.data?.items.length === 0) setPage(page - 1);
  const pathOf = (id: number) => path`/records/${model.name}/${id}`;
  const selection = useSelection(model, found.data?.items, ownerInfo);
  const ticks = ownerInfo && selection;
  return (
    <Loaded query={found}>
      {({ items, total }) =>
        total === 0 ? (
          <Typography.Text type="secondary">None yet.</Typography.Text>
        ) : (
          <Flex vertical gap={12}>
            {ticks?.bar}
            {withDetails || startsWithCards(form) ? (
              <Cards
                {...showing}
                records={items}
                without={without}
                pathOf={pathOf}
                perRow={form.extInfo.defaultRecordsPerRow}
                tools={ticks?.cardTools}
              />
            ) : (
              <Table<StoredRecord>
                rowKey="id"
                size="small"
                scroll={{ x: 'max-content' }}
                dataSource={items}
                columns={[...columnsOf(showing, { without, pathOf }), ...(ticks ? [ticks.column] : [])]}
                rowSelection={ticks?.rowSelection}
                pagination={false}
              />
            )}
            <Pagination
              hideOnSinglePage
              align="end"
              size="small"
              showSizeChanger={false}
              current={page}
              pageSize={PAGE}
              total={total}
              onChange={setPage}
            />
          </Flex>
        )
      }
    </Loaded>
  );
}

export function RelatedList({ relation, owner }: { relation: Relation; owner: number }) {
  const { heading, field, ownerInfo } = relation;
  return (
    <WithForm model={relation.model} type="RELATED_DETAIL_LIST" name={relation.form}>
      {({ model, form }) => (
        <Flex component="section" aria-label={heading} vertical gap={8}>
          <Flex wrap gap={8} align="center" justify="space-between">
            <Typography.Title level={2} className="part-heading">
              {heading}
            </Typography.Title>
            <Flex wrap gap={8}>
              {ownerInfo && <ActionBar model={model.name} objectIds={[]} ownerInfo={ownerInfo} />}
              {model.rights.create && (
                <LinkButton
                  icon={<PlusOutlined aria-hidden />}
                  to={withQuery(path`/records/${model.name}/new`, {
                    form: form.extInfo.createFormName,
                    [field]: owner,
                  })}
                >
                  Add
                </LinkButton>
              )}
            </Flex>
          </Flex>
          <Rows {...{ model, form, ownerInfo }} conditions={{ [field]: owner }} without={field} />
        </Flex>
      )}
    </WithForm>
  );
}

export function RelatedRecords({ field, value, owner, withDetails }: RelatedProps) {
  const ownerInfo =
    owner?.record.id && !field.transient
      ? { ownerId: owner.record.id, ownerClassName: owner.model, columnNameInOwnerClass: field.name }
      : undefined;
  return (
    <WithForm {...formOfList(field)}>
      {(showing) => (
        <Rows
          {...showing}
          conditions={membersOf(field, value, owner)}
          without={field.mappedBy ?? undefined}
          sort={sortOfList(field, showing)}
          withDetails={withDetails}
          ownerInfo={ownerInfo}
        />
      )}
    </WithForm>
  );
}
