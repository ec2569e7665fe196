import type { Shown } from '../control.ts';
import { parseKeepingDigits } from '../json-text.ts';
import { textOf } from '../values.ts';
import { Items } from './items.tsx';
import { grouped } from './numbers.tsx';

/** `height` only places the point. What is printed is `text`, which has all its digits. */
interface Point {
  label: string;
  text: string;
  height: number;
}

/** A number, `[x, y]`, `{ x, y }` or `{ label, value }`. */
function pointOf(item: unknown, index: number): Point {
  const parts = (typeof item === 'object' && item !== null ? item : { y: item }) as Record<string, unknown>;
  const text = textOf(parts.y ?? parts.value ?? parts[1]).trim();
  const label = textOf(parts.x ?? parts.label ?? parts[0] ?? index + 1);
  return { label, text: grouped(text), height: Number(text || Number.NaN) };
}

/** From a list, a JSON array or a text with commas. Nothing where it is no series of numbers. */
export function pointsOf(value: unknown): Point[] | undefined {
  const parsed = Array.isArray(value) ? value : parseKeepingDigits(textOf(value));
  const points = (Array.isArray(parsed) ? parsed : textOf(value).split(',')).map(pointOf);
  return points.length > 0 && points.every(({ height }) => Number.isFinite(height)) ? points : undefined;
}

/** Places the points in a square of 100, which is stretched to fit. */
function plot(value: unknown) {
  const points = pointsOf(value) as [Point, ...Point[]];
  const lowest = points.reduce((low, point) => (point.height < low.height ? point : low));
  const highest = points.reduce((high, point) => (point.height > high.height ? point : high));
  const span = highest.height - lowest.height;
  const placed = points.map((point, index) => ({
    ...point,
    x: points.length > 1 ? (100 * index) / (points.length - 1) : 50,
    y: span > 0 ? (100 * (highest.height - point.height)) / span : 50,
  }));
  const summary = `${points.length} values from ${lowest.text} to ${highest.text}`;
  return { placed, lowest, highest, summary };
}

const MOST_DOTS = 60;

function Line({ chart: { placed, summary }, className }: { chart: ReturnType<typeof plot>; className: string }) {
  const hasDots = className === 'chart-line' ? placed.length <= MOST_DOTS : placed.length === 1;
  return (
    <svg role="img" aria-label={summary} className={className} viewBox="0 0 100 100" preserveAspectRatio="none">
      <polyline points={placed.map(({ x, y }) => `${x},${y}`).join(' ')} />
      {hasDots &&
        placed.map(({ x, y, label, text }) => (
          <path key={x} d={`M${x} ${y}h0`}>
            <title>{`${label}: ${text}`}</title>
          </path>
        ))}
    </svg>
  );
}

export function SeriesValue({ value, brief }: Shown) {
  const chart = plot(value);
  return (
    <span className={`series ${brief ? '' : 'series-full'}`}>
      <Line chart={chart} className="sparkline" />
      <Items items={brief ? chart.placed.slice(-1) : chart.placed}>{({ text }) => text}</Items>
    </span>
  );
}

export function LineChartValue(shown: Shown) {
  if (shown.brief) return <SeriesValue {...shown} />;
  const chart = plot(shown.value);
  const { placed, lowest, highest } = chart;
  const middle = placed.length % 2 === 1 ? placed[(placed.length - 1) / 2] : undefined;
  const ticks = new Set([placed[0], middle, placed.at(-1)].filter((point) => point !== undefined));
  return (
    <div className="line-chart">
      <div className="chart-heights">
        <span>{highest.text}</span>
        {lowest !== highest && <span>{lowest.text}</span>}
      </div>
      <Line chart={chart} className="chart-line" />
      <div className="chart-labels">
        {[...ticks].map(({ x, label }) => (
          <span key={x}>{label}</span>
        ))}
      </div>
    </div>
  );
}
