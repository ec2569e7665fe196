import { BellOutlined } from '@ant-design/icons';
import { Badge, Button } from 'antd';
import { useNavigate } from 'react-router';
import { useEvents } from '../http/events.ts';
import { queries, useGet } from '../http/queries.ts';
import type { Inbox } from './messages.ts';

/** Marking on another device sends no event. */
const POLL_MILLISECONDS = 60_000;

/** The dark theme's own red is too pale under white digits. */
const BADGE_COLOUR = '#bf261d';

async function readAgain() {
  const predicate = ({ queryKey }: { queryKey: readonly unknown[] }) => String(queryKey[0]).startsWith('/api/messages');
  // A first reading that is under way may be from before the message, and would not be started again.
  await queries.cancelQueries({ predicate });
  await queries.invalidateQueries({ predicate });
}

export function InboxBell() {
  const navigate = useNavigate();
  useEvents('/api/messages/events', readAgain);
  const unread = useGet<Inbox>('/api/messages?limit=1', { pollWhile: () => POLL_MILLISECONDS }).data?.unread ?? 0;
  return (
    <Badge count={unread} size="small" offset={[-5, 6]} color={BADGE_COLOUR}>
      <Button
        type="text"
        aria-label={unread > 0 ? `Inbox, ${unread} unread` : 'Inbox'}
        icon={<BellOutlined aria-hidden />}
        onClick={() => navigate('/inbox')}
      />
    </Badge>
  );
}
