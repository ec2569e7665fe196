import { ArrowDownOutlined, ArrowUpOutlined } from '@ant-design/icons';
import { Statistic } from 'antd';
import type { Properties } from '../dashboard.ts';
import { Fault } from './fault.tsx';
import { among, isNumeric, optionalText, styleOf, textOf, type WidgetProps } from './properties.ts';

const DIRECTIONS = {
  up: { arrow: <ArrowUpOutlined aria-label="Up" className="direction" />, color: 'var(--good)' },
  down: { arrow: <ArrowDownOutlined aria-label="Down" className="direction" />, color: 'var(--bad)' },
};

function sharedProps({ title, prefix, suffix, valueStyle, direction }: Properties) {
  const way = among(['up', 'down'], direction);
  const trend = way && DIRECTIONS[way];
  const text = optionalText(prefix);
  return {
    title: optionalText(title),
    prefix: (trend || text) && (
      <>
        {trend?.arrow}
        {text}
      </>
    ),
    suffix: optionalText(suffix),
    styles: { content: { color: trend?.color, ...styleOf(valueStyle) } },
  };
}

function Countdown({ properties }: { properties: Properties }) {
  const { value, format } = properties;
  const end = new Date(isNumeric(value) ? Number(value) : textOf(value)).getTime();
  if (Number.isNaN(end)) return <Fault>The value of a countdown must be a date, or milliseconds since 1970.</Fault>;
  const usual = end - Date.now() >= 86_400_000 ? 'D[d] HH:mm:ss' : 'HH:mm:ss';
  return (
    <Statistic.Timer {...sharedProps(properties)} type="countdown" value={end} format={optionalText(format) ?? usual} />
  );
}

/** antd's own `precision` cuts digits off. Intl rounds a string exactly. */
function rounded(value: unknown, precision: unknown): string {
  if (!isNumeric(value) || typeof precision !== 'number') return textOf(value);
  const digits = { minimumFractionDigits: precision, maximumFractionDigits: precision };
  return new Intl.NumberFormat('en', { useGrouping: false, ...digits }).format(textOf(value) as `${number}`);
}

/** A statistic or a countdown. */
export default function Figure({ type, properties }: WidgetProps) {
  if (type === 'COUNTDOWN') return <Countdown properties={properties} />;
  const { value, precision, groupSeparator, decimalSeparator } = properties;
  return (
    <Statistic
      {...sharedProps(properties)}
      value={rounded(value, precision)}
      groupSeparator={optionalText(groupSeparator)}
      decimalSeparator={optionalText(decimalSeparator)}
    />
  );
}
