import './inbox.css';
import { CheckOutlined, DeleteOutlined, MailOutlined } from '@ant-design/icons';
import { Button, Checkbox, Empty, Flex, Pagination } from 'antd';
import { api, withQuery } from '../http/api.ts';
import { useDo, useGet } from '../http/queries.ts';
import { LinkTo } from '../parts/destination.tsx';
import { Loaded, Page } from '../parts/page.tsx';
import { usePaging } from '../parts/paged-table.tsx';
import { Time } from '../parts/text.tsx';
import { useUrlState } from '../parts/url-state.ts';
import type { Inbox, Message } from './messages.ts';

function Entry({ message: { id, title, body, link, read, createdAt } }: { message: Message }) {
  const marking = useDo((isRead: boolean) => api.patch(`/api/messages/${id}`, { read: isRead }));
  const deleting = useDo(() => api.delete(`/api/messages/${id}`));
  const mark = read ? 'Mark as unread' : 'Mark as read';
  return (
    <li className={read ? undefined : 'unread'}>
      <Flex vertical flex={1} gap={2} className="as-written">
        <h2>
          <LinkTo link={link} onGo={() => read || marking.mutate(true)}>
            {title}
          </LinkTo>
        </h2>
        {body && <span>{body}</span>}
        <Time at={createdAt} />
      </Flex>
      <Button
        type="text"
        title={mark}
        aria-label={`${mark}: ${title}`}
        icon={read ? <MailOutlined aria-hidden /> : <CheckOutlined aria-hidden />}
        onClick={() => marking.mutate(!read)}
      />
      <Button
        type="text"
        title="Delete"
        aria-label={`Delete: ${title}`}
        icon={<DeleteOutlined aria-hidden />}
        loading={deleting.isPending}
        onClick={() => deleting.mutate()}
      />
    </li>
  );
}

function Messages({ inbox: { items, total }, empty }: { inbox: Inbox; empty: string }) {
  const [, change] = useUrlState();
  const { limit, offset } = usePaging();
  if (total === 0) return <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description={empty} />;
  return (
    <>
      {items.length === 0 ? (
        <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description="This page has no messages left.">
          <Button onClick={() => change({ page: null })}>Show the newest</Button>
        </Empty>
      ) : (
        <ul className="inbox">
          {items.map((message) => (
            <Entry key={message.id} message={message} />
          ))}
        </ul>
      )}
      <Pagination
        hideOnSinglePage
        showSizeChanger={false}
        current={offset / limit + 1}
        pageSize={limit}
        total={total}
        onChange={(page) => change({ page: page > 1 ? page : null })}
      />
    </>
  );
}

export function Component() {
  const [params, change] = useUrlState();
  const unread = params.has('unread') || undefined;
  const query = useGet<Inbox>(withQuery('/api/messages', { ...usePaging(), unread }), { keepsLast: true });
  const marking = useDo(() => api.post('/api/messages/read'));
  return (
    <Page title="Inbox">
      <Flex wrap gap={16} align="center">
        <Button disabled={!query.data?.unread} loading={marking.isPending} onClick={() => marking.mutate()}>
          Mark all as read
        </Button>
        <Checkbox
          checked={unread === true}
          onChange={({ target }) => change({ unread: target.checked ? 1 : null, page: null })}
        >
          Only unread
        </Checkbox>
      </Flex>
      <Loaded query={query}>
        {(inbox) => <Messages inbox={inbox} empty={unread ? 'You have read everything.' : 'You have no messages.'} />}
      </Loaded>
    </Page>
  );
}
