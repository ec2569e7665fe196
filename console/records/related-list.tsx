import { PlusOutlined } from '@ant-design/icons';
import { Flex, Table, Typography } from 'antd';
import { useState } from 'react';
import { ActionBar } from '../actions/action-bar.tsx';
import { path, withQuery } from '../http/api.ts';
import { type Model, type StoredRecord, useModel } from '../http/models.ts';
import { LinkButton } from '../parts/link-button.tsx';
import { Loaded } from '../parts/page.tsx';
import { columnsOf } from './columns.tsx';
import { useSearch } from './search.ts';

const PAGE = 10;

/** The records of `model` whose `field` refers to a record. */
export interface Relation {
  heading: string;
  model: string;
  field: string;
  /** Set where the owner has them as a list field. */
  ownerInfo?: { ownerId: number; ownerClassName: string; columnNameInOwnerClass: string };
}

function Rows({
  model,
  relation: { heading, field, ownerInfo },
  owner,
}: {
  model: Model;
  relation: Relation;
  owner: number;
}) {
  const [page, setPage] = useState(1);
  const found = useSearch(model.name, {
    conditions: { [field]: owner },
    limit: PAGE,
    offset: (page - 1) * PAGE,
    page: 'RELATED',
  });
  const actions = {
    key: 'actions',
    title: 'Actions',
    width: 80,
    render: (_: unknown, { id }: StoredRecord) => (
      <ActionBar compact model={model.name} objectIds={[id]} ownerInfo={ownerInfo} />
    ),
  };
  return (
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
              to={withQuery(path`/records/${model.name}/new`, { [field]: owner })}
            >
              Add
            </LinkButton>
          )}
        </Flex>
      </Flex>
      <Loaded query={found}>
        {({ items, total }) =>
          total === 0 ? (
            <Typography.Text type="secondary">None yet.</Typography.Text>
          ) : (
            <Table<StoredRecord>
              rowKey="id"
              size="small"
              scroll={{ x: 'max-content' }}
              dataSource={items}
              columns={[...columnsOf(model, { without: field }), ...(ownerInfo ? [actions] : [])]}
              pagination={{
                current: page,
                pageSize: PAGE,
                total,
                hideOnSinglePage: true,
                showSizeChanger: false,
                onChange: setPage,
              }}
            />
          )
        }
      </Loaded>
    </Flex>
  );
}

export function RelatedList({ relation, owner }: { relation: Relation; owner: number }) {
  return (
    <Loaded query={useModel(relation.model)}>
      {(model) => <Rows model={model} relation={relation} owner={owner} />}
    </Loaded>
  );
}
