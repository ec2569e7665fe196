import { useInfiniteQuery } from '@tanstack/react-query';
import { Button, Empty, Flex, Tree, type TreeDataNode } from 'antd';
import { useState } from 'react';
import { labelOf } from '../fields/finder.ts';
import type { Model, Reference, StoredRecord } from '../http/models.ts';
import { search } from '../http/search.ts';
import { NamedIcon } from '../parts/named-icon.tsx';
import { Loaded } from '../parts/page.tsx';
import { count } from '../parts/text.tsx';
import { titleOf } from './form.ts';
import { SearchBox } from './text-search.tsx';
import type { Showing } from './with-form.tsx';

const PAGE = 500;

/** Each record's parent. One whose parent is not there has none, and so has the first that closes a circle. */
function parentsOf(records: StoredRecord[], parentField: string | undefined): Map<number, number> {
  const ids = new Set(records.map(({ id }) => id));
  const parents = new Map<number, number>();
  for (const record of records) {
    const parent = (record[parentField ?? ''] as Reference | null | undefined)?.id ?? 0;
    if (ids.has(parent) && ![parent, ...above(parents, parent)].includes(record.id)) parents.set(record.id, parent);
  }
  return parents;
}

function above(parents: Map<number, number>, id: number): number[] {
  const line: number[] = [];
  for (let at = parents.get(id); at !== undefined; at = parents.get(at)) line.push(at);
  return line;
}

function nodesOf(model: Model, records: StoredRecord[], parents: Map<number, number>): TreeDataNode[] {
  const children = Map.groupBy(records, ({ id }) => parents.get(id));
  const below = (parent?: number): TreeDataNode[] =>
    (children.get(parent) ?? []).map((record) => ({
      key: record.id,
      title: labelOf(model, record),
      icon: typeof record.icon === 'string' ? <NamedIcon name={record.icon} /> : undefined,
      children: below(record.id),
    }));
  return below();
}

interface MasterProps extends Showing {
  chosen: number | undefined;
  onChoose(id: number): void;
}

function Nodes({ model, form, records, chosen, onChoose }: MasterProps & { records: StoredRecord[] }) {
  const parents = parentsOf(records, form.tree?.parentField);
  const [toggled, setToggled] = useState<Record<string, boolean>>({});
  const leading = above(parents, chosen ?? 0);
  const open = records.filter(({ id }) => toggled[id] ?? (!parents.has(id) || leading.includes(id)));
  if (records.length === 0) return <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description="No record matches." />;
  return (
    <Tree
      blockNode
      showIcon
      aria-label={titleOf(form)}
      className={form.tree ? undefined : 'flat'}
      treeData={nodesOf(model, records, parents)}
      expandedKeys={open.map(({ id }) => id)}
      selectedKeys={chosen ? [chosen] : []}
      onExpand={(_, { node, expanded }) => setToggled({ ...toggled, [String(node.key)]: expanded })}
      onSelect={(_, { node }) => {
        setToggled({ ...Object.fromEntries(leading.map((id) => [id, true])), ...toggled });
        onChoose(Number(node.key));
      }}
    />
  );
}

/** The left side of a master-detail form: a tree or a plain list. */
export function MasterList(props: MasterProps) {
  const { model, form } = props;
  const [text, setText] = useState('');
  const sort = model.fields.find(({ name }) => name === 'displaySequence')?.name ?? model.labelField;
  const isText = model.fields.some(({ name, type }) => name === model.labelField && type === 'STRING');
  const conditions = text.trim() ? { [model.labelField]: { matchMode: 'contains', value: text.trim() } } : {};
  const request = { form: form.id, conditions, sort, limit: PAGE };
  const found = useInfiniteQuery({
    queryKey: ['master', model.name, request],
    queryFn: ({ pageParam: offset, signal }) => search(model.name, { ...request, offset }, signal),
    initialPageParam: 0,
    getNextPageParam: ({ total }, _, offset) => (offset + PAGE < total ? offset + PAGE : undefined),
  });
  return (
    <Flex vertical gap={8}>
      {isText && <SearchBox label="Find by name" text={text} onSearch={setText} />}
      <div className="master-nodes">
        <Loaded query={found}>
          {({ pages }) => <Nodes {...props} records={pages.flatMap(({ items }) => items)} />}
        </Loaded>
      </div>
      {found.hasNextPage && (
        <Button loading={found.isFetchingNextPage} onClick={() => void found.fetchNextPage()}>
          Show more of {count(found.data?.pages[0]?.total ?? 0)}
        </Button>
      )}
    </Flex>
  );
}
