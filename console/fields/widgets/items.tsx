import { Button } from 'antd';
import { type ReactNode, useState } from 'react';
import { count } from '../../parts/text.tsx';

interface ItemsProps<T> {
  items: readonly T[];
  brief?: boolean;
  /** `dotted` is a row with a dot between items that have no outline of their own. */
  layout?: 'dotted' | 'row' | 'column';
  children(item: T): ReactNode;
}

/** The first few of several values, and how many more there are. */
export function Items<T>({ items, brief, layout = 'dotted', children }: ItemsProps<T>) {
  const [showsAll, setShowsAll] = useState(false);
  const shown = items.slice(0, brief ? 2 : showsAll ? undefined : 50);
  const more = items.length > shown.length && `${count(items.length - shown.length)} more`;
  return (
    <span className={`items items-${layout} ${brief ? 'items-brief' : ''}`}>
      {shown.map((item, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: values may repeat, and keep their places
        <span key={index} className="item">
          {children(item)}
          {layout === 'dotted' && index < items.length - 1 && ' ·'}
        </span>
      ))}
      {more && brief && <span className="quiet">{more}</span>}
      {more && !brief && (
        <Button type="link" size="small" className="inline-button" onClick={() => setShowsAll(true)}>
          {more}
        </Button>
      )}
    </span>
  );
}
