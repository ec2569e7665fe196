import { Tag } from 'antd';
import { useMe } from '../http/models.ts';

export const count = (number: number) => number.toLocaleString('en');
export const counted = (number: number, noun: string) => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;

/** An instant as `yyyy-MM-dd HH:mm:ss` on the clocks of a zone. */
export function wallTime(instant: string, timeZone: string | undefined): string {
  return new Date(instant).toLocaleString('sv-SE', { timeZone });
}

/** In the tenant's time zone, as files and filters are. */
export function Time({ at }: { at: string | null | undefined }) {
  const timeZone = useMe().data?.timeZone;
  if (!at) return null;
  return (
    <time dateTime={at} title={timeZone} className="no-wrap">
      {wallTime(at, timeZone)}
    </time>
  );
}

const STATUSES: Record<string, [label: string, tone: string] | undefined> = {
  NOT_START: ['Waiting', 'plain'],
  PENDING: ['Pending', 'busy'],
  RUNNING: ['Running', 'busy'],
  PAUSED: ['Paused', 'warning'],
  SUCCESS: ['Succeeded', 'good'],
  COMPLETED: ['Completed', 'good'],
  DELIVERED: ['Delivered', 'good'],
  PARTIAL_SUCCESS: ['Some rows failed', 'warning'],
  SUCCESS_WITH_WARNING: ['Warning', 'warning'],
  INTERRUPTED: ['Interrupted', 'warning'],
  FAILED: ['Failed', 'bad'],
  REFUSED: ['Refused', 'bad'],
  CANCELLED: ['Cancelled', 'plain'],
  EXPIRED: ['Expired', 'plain'],
  SKIPPED: ['Skipped', 'plain'],
};

/** The status of any kind of job. */
export function StatusTag({ status }: { status: string }) {
  const [label, tone] = STATUSES[status] ?? [status, 'plain'];
  return <Tag className={`tone-${tone}`}>{label}</Tag>;
}

/** A log or a body. It scrolls, so the keyboard must be able to reach it. */
export function TextBlock({ label, children }: { label: string; children: string }) {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: see above
    <section aria-label={label} tabIndex={0} className="text-block">
      {children}
    </section>
  );
}

export const isInstant = (text: string) => /T.*(Z|[+-]\d\d:\d\d)$/.test(text) && !Number.isNaN(Date.parse(text));
