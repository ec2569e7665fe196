import { Empty, Flex } from 'antd';
import { Link, useParams, useSearchParams } from 'react-router';
import { path } from '../http/api.ts';
import { Loaded, Page } from '../parts/page.tsx';
import { Section } from '../parts/section.tsx';
import { counted } from '../parts/text.tsx';
import { useActions } from './action.ts';
import { ActionBar } from './action-bar.tsx';

function EachRecord({ model, objectIds }: { model: string; objectIds: number[] }) {
  return (
    <Section title="One at a time">
      <Flex wrap gap="8px 24px">
        {objectIds.map((id) => (
          <Flex key={id} gap={4} align="center">
            <Link to={path`/records/${model}/${id}`}>#{id}</Link>
            <ActionBar compact model={model} objectIds={[id]} />
          </Flex>
        ))}
      </Flex>
    </Section>
  );
}

/** `/actions/Order?ids=1,2`, so that a message or a wizard can lead to what may be done next. */
export function Component() {
  const { model = '' } = useParams();
  const [params] = useSearchParams();
  const objectIds = [...new Set((params.get('ids') ?? '').split(',').filter(Boolean).map(Number))];
  const target = { model, objectIds };
  const query = useActions(target);
  return (
    <Page title="Actions" parent={{ title: model, to: path`/records/${model}` }}>
      <Loaded query={query}>
        {({ items }) => (
          <Section title={objectIds.length > 0 ? `On ${counted(objectIds.length, 'record')}` : 'On the whole list'}>
            <ActionBar {...target} />
            {items.length === 0 && <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description="No action is offered." />}
          </Section>
        )}
      </Loaded>
      {query.data && objectIds.length > 1 && <EachRecord {...target} />}
    </Page>
  );
}
