// Times here are on the tenant's clocks, counted as if those showed UTC. Every day then has 24 hours.

import type { Field } from '../../http/models.ts';
import { isInstant, wallTime } from '../../parts/text.tsx';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

export interface Span {
  start: number;
  end: number;
}

export function timeOf(text: unknown, timeZone: string | undefined): number | undefined {
  if (typeof text !== 'string') return undefined;
  const wall = isInstant(text) ? wallTime(text, timeZone).replace(' ', 'T') : text;
  const time = Date.parse(wall.includes('T') ? `${wall}Z` : wall);
  return Number.isNaN(time) ? undefined : time;
}

export const isDay = ({ type }: Field) => type === 'LOCAL_DATE';

/** As the server reads it for this field. */
export function textOf(field: Field, time: number): string {
  return new Date(time).toISOString().slice(0, isDay(field) ? 10 : 19);
}

/** The time after an ISO 8601 duration such as P1M or PT12H. */
export function after(start: number, duration: string): number {
  const [days = '', time = ''] = duration.split('T');
  const amount = (part: string, unit: string) => Number(new RegExp(`([\\d.]+)${unit}`).exec(part)?.[1] ?? 0);
  const date = new Date(start);
  date.setUTCMonth(date.getUTCMonth() + 12 * amount(days, 'Y') + amount(days, 'M'));
  // A month after 31 January is the last of February.
  if (date.getUTCDate() !== new Date(start).getUTCDate()) date.setUTCDate(0);
  const hours = amount(time, 'H') + amount(time, 'M') / 60 + amount(time, 'S') / 3600;
  return date.getTime() + (7 * amount(days, 'W') + amount(days, 'D')) * DAY + hours * HOUR;
}

const MOST_TICKS = 12;
const MONDAY = 4 * DAY;

/** From the finest. */
const SCALES: { hours?: number; months?: number; format: Intl.DateTimeFormatOptions }[] = [
  ...[1, 3, 6].map((hours) => ({ hours, format: { hour: '2-digit', minute: '2-digit' } as const })),
  ...[24, 48, 168, 336].map((hours) => ({ hours, format: { day: 'numeric', month: 'short' } as const })),
  ...[1, 3, 6].map((months) => ({ months, format: { month: 'short', year: 'numeric' } as const })),
  ...[12, 60, 600, 12_000].map((months) => ({ months, format: { year: 'numeric' } as const })),
];

/** The round times in a span. */
export function ticksIn({ start, end }: Span): { time: number; label: string }[] {
  const scale = SCALES.find(
    ({ hours, months = 0 }) => (end - start) / ((hours ?? months * 730) * HOUR) <= MOST_TICKS + 0.1,
  );
  if (!scale) return [];
  const { hours, months = 1, format } = scale;
  const from = new Date(start);
  const first = hours
    ? Math.floor((start - MONDAY) / (hours * HOUR))
    : Math.floor((from.getUTCFullYear() * 12 + from.getUTCMonth()) / months);
  const timeAt = (step: number) => (hours ? MONDAY + step * hours * HOUR : Date.UTC(2000, step * months - 24_000));
  return Array.from({ length: MOST_TICKS + 3 }, (_, index) => timeAt(first + index))
    .filter((time) => time >= start && time < end)
    .map((time) => ({ time, label: new Date(time).toLocaleString('en-GB', { ...format, timeZone: 'UTC' }) }));
}

export function spanInWords({ start, end }: Span): string {
  const format = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });
  return format.formatRange(start, end - 1);
}
