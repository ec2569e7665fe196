import { Flex, Input, Typography } from 'antd';
import { useMe } from '../../http/models.ts';
import { isInstant, wallTime } from '../../parts/text.tsx';
import type { Control, Shown } from '../control.ts';
import { textOf } from '../values.ts';
import { asTyped } from './plain.tsx';

export const holdsDates = (value: unknown) =>
  [value].flat().every((each) => /^\d{4,}-\d\d-\d\d(T|$)/.test(textOf(each)));

export function TimeValue({ value, format }: Shown & { format?: 'day' | 'zoned' }) {
  const timeZone = useMe().data?.timeZone;
  const text = textOf(value);
  const zone = isInstant(text) ? timeZone : undefined;
  const time = isInstant(text) ? wallTime(text, zone) : text.replace('T', ' ');
  return (
    <time dateTime={text} title={zone} className="number">
      {format === 'day' ? time.split(' ')[0] : time}
      {format === 'zoned' && zone && <span className="quiet"> {zone}</span>}
    </time>
  );
}

export const DayValue = (shown: Shown) => <TimeValue {...shown} format="day" />;
export const ZonedValue = (shown: Shown) => <TimeValue {...shown} format="zoned" />;

/** A time is on the tenant's clocks, which is how the server reads one without an offset. */
export function DateInput(control: Control) {
  const timeZone = useMe().data?.timeZone;
  const text = textOf(control.value);
  return (
    <Input
      {...asTyped(control)}
      className="short-input"
      type={control.field.type === 'LOCAL_DATE' ? 'date' : 'datetime-local'}
      step={1}
      value={isInstant(text) ? wallTime(text, timeZone).replace(' ', 'T') : text.slice(0, 19)}
    />
  );
}

export function ZonedInput(control: Control) {
  return (
    <Flex wrap gap="0 8px" align="center">
      <DateInput {...control} />
      <Typography.Text type="secondary">{useMe().data?.timeZone}</Typography.Text>
    </Flex>
  );
}
