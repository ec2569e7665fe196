import { readInstant } from '../values/dates.ts';

/** A date, a local time or an instant as `yyyy-MM-dd HH:mm:ss z` in this zone. */
export function dateText(value: string, timeZone: string): string {
  const partsOf = (instant: string) => {
    const digits = { month: '2-digit', day: '2-digit', hour: '2-digit', minute: '2-digit', second: '2-digit' } as const;
    const format = new Intl.DateTimeFormat('en-US', {
      timeZone,
      year: 'numeric',
      ...digits,
      hourCycle: 'h23',
      timeZoneName: 'short',
    });
    return Object.fromEntries(format.formatToParts(new Date(instant)).map(({ type, value }) => [type, value]));
  };
  if (value.endsWith('Z')) {
    const { year = '', month, day, hour, minute, second, timeZoneName } = partsOf(value);
    return `${year.padStart(4, '0')}-${month}-${day} ${hour}:${minute}:${second} ${timeZoneName}`;
  }
  const [day, time = '00:00:00'] = value.split('T');
  // A time that the clocks skip or repeat is no one instant, and takes the zone's name at noon UTC.
  const instant = readInstant(value, { timeZone });
  return `${day} ${time.slice(0, 8)} ${partsOf(typeof instant === 'string' ? instant : `${day}T12:00:00Z`).timeZoneName}`;
}
