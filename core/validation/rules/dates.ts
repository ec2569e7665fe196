import { z } from 'zod';
import { readBoolean } from '../../values/booleans.ts';
import { fromEpochDay, SECONDS_PER_DAY, writeDay } from '../../values/calendar.ts';
import { readLocalDateTime } from '../../values/dates.ts';
import { timeZoneNamed } from '../../values/time-zones.ts';
import { Unreadable } from '../../values/unreadable.ts';
import { argument, itemsOf, textArgument } from '../arguments.ts';
import { eachValue, rule } from '../rule.ts';

function todayIn(timeZone: string): string {
  const now = Math.floor(Date.now() / 1000);
  return writeDay(fromEpochDay(Math.floor((now + timeZoneNamed(timeZone).offsetAt(now)) / SECONDS_PER_DAY)));
}

const today = textArgument('"Today"', /^today$/i).transform(() => 'Today');

const yesOrNo = argument('true or false', (json) => {
  const value = readBoolean(itemsOf(json)?.join() ?? '');
  return value instanceof Unreadable ? undefined : value;
});

export const DATE_RULES = {
  IsDatetime: rule({
    schema: z.strictObject({ MinDate: today.optional(), MaxDate: today.optional(), Use24Hr: yesOrNo.optional() }),
    fits: ['LOCAL_DATE', 'LOCAL_DATETIME', 'ZONED_DATETIME', 'STRING'],
    compile: ({ MinDate, MaxDate, Use24Hr }, { field }) =>
      eachValue(field, 'invalid_datetime', (text, { tenant: { timeZone } }) => {
        const local = readLocalDateTime(text, { timeZone });
        if (local instanceof Unreadable) return 'must be a date with or without a time, such as 2030-01-31 14:30';
        if (Use24Hr && /\d\s*[ap]\.?m/i.test(text)) return 'must use the 24-hour clock, without AM or PM';
        const [day, now] = [local.slice(0, 10), todayIn(timeZone)];
        if (MinDate && day < now) return `must be today (${now}) or later`;
        return MaxDate && day > now ? `must be today (${now}) or earlier` : undefined;
      }),
  }),
};
