import { CommentOutlined, DeleteOutlined } from '@ant-design/icons';
import { useInfiniteQuery } from '@tanstack/react-query';
import { Button, Flex, Input } from 'antd';
import { useState } from 'react';
import { api, type PageOf, path } from '../../http/api.ts';
import { queries, useDo } from '../../http/queries.ts';
import { useConfirmDelete } from '../../parts/confirm-delete.ts';
import { Time } from '../../parts/text.tsx';
import type { Control, Shown } from '../control.ts';
import { SidePanel } from '../side-panel.tsx';

interface Comment {
  id: number;
  author: string;
  text: string;
  createdAt: string;
  own: boolean;
}

const PAGE = 20;
const LONGEST = 5000;

/** A comment changes nothing else, and reading the record again could disturb an open form. */
const readAgain = (url: string) => queries.invalidateQueries({ queryKey: [url] });

function Entry({ url, comment: { id, author, text, createdAt, own } }: { url: string; comment: Comment }) {
  const confirm = useConfirmDelete();
  const removal = useDo(() => api.delete(`${url}/${id}`).then(() => readAgain(url)), { keepsViews: true });
  const ask = () =>
    confirm({
      title: 'Delete your comment?',
      onOk: () => removal.mutate(),
    });
  return (
    <li>
      <Flex wrap gap="0 8px" align="center">
        <strong>{author}</strong>
        <span className="quiet">
          <Time at={createdAt} />
        </span>
        {own && (
          <Button
            type="text"
            size="small"
            icon={<DeleteOutlined aria-hidden />}
            aria-label="Delete this comment"
            loading={removal.isPending}
            onClick={ask}
          />
        )}
      </Flex>
      <div className="as-written">{text}</div>
    </li>
  );
}

/** It has no form of its own, because it may stand inside the record's. */
function Composer({ url, id }: { url: string; id?: string }) {
  const [text, setText] = useState('');
  const adding = useDo(() => api.post(url, { text }).then(() => readAgain(url)), {
    onDone: () => setText(''),
    keepsViews: true,
  });
  const add = () => text.trim() && !adding.isPending && adding.mutate();
  return (
    <Flex vertical gap={8} align="start">
      <Input.TextArea
        id={id}
        aria-label="New comment"
        placeholder="Write a comment"
        className="text-input"
        rows={1}
        maxLength={LONGEST}
        readOnly={adding.isPending}
        value={text}
        onChange={({ target }) => setText(target.value)}
        onPressEnter={({ ctrlKey, metaKey }) => (ctrlKey || metaKey) && add()}
      />
      <Button disabled={!text.trim()} loading={adding.isPending} onClick={add}>
        Add the comment
      </Button>
    </Flex>
  );
}

function StoredThread({ url, id }: { url: string; id?: string }) {
  const thread = useInfiniteQuery({
    queryKey: [url],
    queryFn: ({ pageParam, signal }) =>
      api.get<PageOf<Comment> & { canAdd: boolean }>(`${url}?limit=${PAGE}&offset=${pageParam}`, signal),
    initialPageParam: 0,
    getNextPageParam: ({ total }, pages) => (pages.length * PAGE < total ? pages.length * PAGE : undefined),
  });
  if (thread.isPending) return <span role="status" aria-label="Loading the comments" />;
  if (!thread.data) return <span role="alert">{thread.error?.message}</span>;
  const { pages } = thread.data;
  // A comment that came between two pages moves another onto both.
  const comments = new Map(pages.flatMap(({ items }) => items.map((comment) => [comment.id, comment] as const)));
  return (
    <div className="thread">
      {thread.hasNextPage && (
        <Button
          type="link"
          size="small"
          className="inline-button"
          loading={thread.isFetchingNextPage}
          onClick={() => void thread.fetchNextPage()}
        >
          Show earlier comments
        </Button>
      )}
      {comments.size === 0 ? (
        <span className="quiet">No comments yet.</span>
      ) : (
        <ol>
          {[...comments.values()].reverse().map((comment) => (
            <Entry key={comment.id} url={url} comment={comment} />
          ))}
        </ol>
      )}
      {pages[0]?.canAdd && <Composer url={url} id={id} />}
    </div>
  );
}

/** The thread belongs to the record. The field only gives it a place and a label, and its value is left alone. */
export function Thread({ owner, id }: Pick<Control, 'owner' | 'id'>) {
  if (!owner?.record.id) return <span className="quiet">Comments can be added to a record once it is saved.</span>;
  const url = path`/api/records/${owner.model}/${owner.record.id}/comments`;
  return <StoredThread key={url} url={url} id={id} />;
}

export function CommentsValue({ field, owner, brief }: Shown) {
  const thread = <Thread owner={owner} />;
  if (!brief) return thread;
  return (
    <SidePanel title={field.label} button={{ icon: <CommentOutlined aria-hidden />, children: 'Comments' }}>
      {thread}
    </SidePanel>
  );
}
