import type { DataTypeName, Field } from '../models/model.ts';
import type { Actor } from '../records/actor.ts';
import { fromEpochDay, SECONDS_PER_DAY, toEpochDay } from '../values/calendar.ts';
import { timeZoneNamed } from '../values/time-zones.ts';

const SECONDS_PER_HOUR = 3600;
/** Day 0, 1 January 1970, came this many days after a Monday. */
const EPOCH_WEEKDAY = 3;

/** In seconds since 1970. The wall time is what the tenant's clocks show, counted as if it were UTC. */
interface Moment {
  instant: number;
  wallTime: number;
}

/** The caller's own records that a placeholder names, and the field of theirs that holds the name. */
export interface Identity {
  model: string;
  nameField: string;
  ids(actor: Actor): number | null | readonly number[];
}

export type Placeholder =
  | { kind: 'name'; identity: Identity; of(actor: Actor): string | null }
  | { kind: 'names'; identity: Identity; of(actor: Actor): readonly string[] }
  | { kind: 'moment'; of(now: Moment, timeZone: string): Moment };

function startOf(firstDay: (today: number) => number): Placeholder {
  return {
    kind: 'moment',
    of(now, timeZone) {
      const wallTime = firstDay(Math.floor(now.wallTime / SECONDS_PER_DAY)) * SECONDS_PER_DAY;
      return { wallTime, instant: timeZoneNamed(timeZone).startOfDay(wallTime) ?? wallTime };
    },
  };
}

function startOfMonths(length: number): Placeholder {
  return startOf((today) => {
    const { year, month } = fromEpochDay(today);
    return toEpochDay({ year, month: month - ((month - 1) % length), day: 1 });
  });
}

function startOfHour({ instant, wallTime }: Moment): Moment {
  const past = wallTime % SECONDS_PER_HOUR;
  return { instant: instant - past, wallTime: wallTime - past };
}

export const PLACEHOLDERS: ReadonlyMap<string, Placeholder> = new Map(
  Object.entries<Placeholder>({
    currentUsername: {
      kind: 'name',
      identity: { model: 'User', nameField: 'username', ids: (actor) => actor.userId },
      of: (actor) => actor.username,
    },
    currentOrganization: {
      kind: 'name',
      identity: { model: 'Organization', nameField: 'name', ids: (actor) => actor.organization?.id ?? null },
      of: (actor) => actor.organization?.name ?? null,
    },
    currentUserGroups: {
      kind: 'names',
      identity: { model: 'Group', nameField: 'name', ids: (actor) => actor.groupIds },
      of: (actor) => actor.groups,
    },
    currentHour: { kind: 'moment', of: startOfHour },
    currentDay: startOf((today) => today),
    currentWeek: startOf((today) => today - ((today + EPOCH_WEEKDAY) % 7)),
    currentMonth: startOfMonths(1),
    currentQuarter: startOfMonths(3),
    currentYear: startOfMonths(12),
  }),
);

export function placeholderName(json: unknown): string | undefined {
  return typeof json === 'string' ? /^\$\{(current\w*)\}$/.exec(json)?.[1] : undefined;
}

/** Whose name a condition's value is, if it holds that one placeholder and nothing else. */
export function identityIn(value: unknown): Identity | undefined {
  const [only, ...others] = [value].flat();
  const placeholder = PLACEHOLDERS.get(placeholderName(only) ?? '');
  return others.length === 0 && placeholder?.kind !== 'moment' ? placeholder?.identity : undefined;
}

const iso = (seconds: number) => new Date(seconds * 1000).toISOString();

const SPELLINGS: Partial<Record<DataTypeName, (moment: Moment) => string>> = {
  LOCAL_DATE: ({ wallTime }) => iso(wallTime).slice(0, 'yyyy-MM-dd'.length),
  LOCAL_DATETIME: ({ wallTime }) => iso(wallTime).slice(0, 'yyyy-MM-ddTHH:mm:ss'.length),
  ZONED_DATETIME: ({ instant }) => iso(instant),
};

/** What a placeholder stands for in this field, or nothing where it does not fit the field's type. */
export function placeholderValues(placeholder: Placeholder, field: Field, actor: Actor): string[] | undefined {
  if (placeholder.kind !== 'moment') {
    const { model, ids } = placeholder.identity;
    if (field.target === model) return [ids(actor) ?? []].flat().map(String);
    return field.type === 'STRING' || field.type === 'ENUM' ? [placeholder.of(actor) ?? []].flat() : undefined;
  }
  const { timeZone } = actor.tenant;
  const instant = Math.floor(Date.now() / 1000);
  const now = { instant, wallTime: instant + timeZoneNamed(timeZone).offsetAt(instant) };
  const spell = SPELLINGS[field.type];
  return spell && [spell(placeholder.of(now, timeZone))];
}
