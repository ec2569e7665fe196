import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readDate, readInstant, readLocalDateTime } from '../../core/values/dates.ts';
import { isTimeZone } from '../../core/values/time-zones.ts';
import { messageOf, outcome } from './outcomes.ts';

const utc = { timeZone: 'UTC' };
const berlin = { timeZone: 'Europe/Berlin' };
const seeded = { seed: 1, numRuns: 500 };

describe('the 23 standard formats', () => {
  const days = ['10-03-2024', '2024-03-10', '03/10/2024', '2024/03/10', '10 Mar 2024', '10 March 2024'];

  test.each(['20240310', ...days])('%s', (text) => {
    expect(readDate(text, { timeZone: 'Pacific/Kiritimati' })).toBe('2024-03-10');
    expect(readLocalDateTime(text, berlin)).toBe('2024-03-10T00:00:00');
    expect(readInstant(text, berlin)).toBe('2024-03-09T23:00:00Z');
  });

  test.each(['202403101405', '20240310 1405', ...days.map((day) => `${day} 14:05`)])('%s', (text) => {
    expect(readLocalDateTime(text, berlin)).toBe('2024-03-10T14:05:00');
  });

  test.each(['20240310140509', '20240310 140509', ...days.map((day) => `${day} 14:05:09`)])('%s', (text) => {
    expect(readInstant(text, berlin)).toBe('2024-03-10T13:05:09Z');
  });
});

test.each([
  ['10.03.2024', '2024-03-10'],
  ['1.3.2024', '2024-03-01'],
  ['1955/1/1', '1955-01-01'],
  ['2024-3-1', '2024-03-01'],
  ['1-SEP-2024', '2024-09-01'],
  ['2000-02-29', '2000-02-29'],
  ['0001-01-01', '0001-01-01'],
  ['9999-12-31', '9999-12-31'],
  ['1996-07-04 00:00:00.000', '1996-07-04'],
  ['3/10/2024 12:00 AM', '2024-03-10'],
  ['2024-03-10T00:00:00+14:00', '2024-03-10'],
  ['2024-03-10 00:00:01', '!time_on_date'],
  ['2024-03-10 00:00:00.001', '!time_on_date'],
  ['2023-02-30', '!impossible_date'],
  ['1900-02-29', '!impossible_date'],
  ['2024-13-01', '!impossible_date'],
  ['0000-01-01', '!impossible_date'],
  ['03-25-2024', '!impossible_date'],
  ['31/31/2024', '!impossible_date'],
  ['3/10/24', '!two_digit_year'],
  ['10 Mar 24', '!two_digit_year'],
  ['unknown', '!not_a_date'],
  ['45361', '!not_a_date'],
  ['2024-03', '!not_a_date'],
  ['2024-03/10', '!not_a_date'],
  ['2024-03-1000', '!not_a_date'],
  ['10 Marc 2024', '!not_a_date'],
  ['10000-01-01', '!not_a_date'],
])('the date %s is %s', (text, expected) => {
  expect(outcome(readDate(text, berlin))).toBe(expected);
});

test('only slash dates with the year last follow the day order', () => {
  const dayFirst = { ...utc, dayFirst: true };
  expect(readDate('02/11/2024', utc)).toBe('2024-02-11');
  expect(readDate('02/11/2024', dayFirst)).toBe('2024-11-02');
  expect(readDate('2024/02/11', dayFirst)).toBe('2024-02-11');
  expect(readDate('02-11-2024', utc)).toBe('2024-11-02');
  expect(messageOf(readDate('30/11/2024', utc))).toContain('dateFormat to dd/MM/yyyy');
  expect(messageOf(readDate('11/30/2024', dayFirst))).toContain('dateFormat to MM/dd/yyyy');
});

test.each([
  ['2024-03-10T9:05', '2024-03-10T09:05:00'],
  ['2024-03-10T09', '2024-03-10T09:00:00'],
  ['2024-03-10 14:05:09.120', '2024-03-10T14:05:09.12'],
  ['2024-03-10T14:05:09,123456000', '2024-03-10T14:05:09.123456'],
  ['3/10/2024 12:30 am', '2024-03-10T00:30:00'],
  ['3/10/2024 12:30PM', '2024-03-10T12:30:00'],
  ['3/10/2024, 2:05:09\u202fPM', '2024-03-10T14:05:09'],
  ['10 Mar 2024 9 PM', '2024-03-10T21:00:00'],
  ['2024-03-31 02:30', '2024-03-31T02:30:00'],
  ['2024-07-01T23:30:00Z', '2024-07-02T01:30:00'],
  ['2024-01-01T00:00:00+05:30', '2023-12-31T19:30:00'],
  ['2024-03-10 14:05:09.1234567', '!time_too_precise'],
  ['2024-03-10 24:00', '!impossible_time'],
  ['2024-03-10 23:59:60', '!impossible_time'],
  ['2024-03-10 13:00 PM', '!impossible_time'],
  ['2024-03-10 14:05 IST', '!bad_offset'],
  ['2024-03-10 14:05+25:00', '!bad_offset'],
  ['2024-03-10 14', '!not_a_date'],
  ['2024-03-10 14:05.5', '!not_a_date'],
  ['2024-03-10 14:05:09.', '!not_a_date'],
  ['2024-03-10 14:05Z+01', '!not_a_date'],
])('the local time %s in Berlin is %s', (text, expected) => {
  expect(outcome(readLocalDateTime(text, berlin))).toBe(expected);
});

test.each([
  ['2024-03-10 00:00', 'Asia/Bangkok', '2024-03-09T17:00:00Z'],
  ['2024-03-10 14:05:09.5+02', 'Asia/Bangkok', '2024-03-10T12:05:09.5Z'],
  ['20240310T140509-0330', 'UTC', '2024-03-10T17:35:09Z'],
  ['2024-03-10 2:05 PM UTC', 'Asia/Bangkok', '2024-03-10T14:05:00Z'],
  ['2024-03-10 14:05 GMT+2', 'UTC', '2024-03-10T12:05:00Z'],
  ['1850-01-01 12:00', 'Europe/Berlin', '1850-01-01T11:06:32Z'],
  ['2024-03-31 01:59:59', 'Europe/Berlin', '2024-03-31T00:59:59Z'],
  ['2024-03-31 02:00', 'Europe/Berlin', '!skipped_time'],
  ['2024-03-31 03:00', 'Europe/Berlin', '2024-03-31T01:00:00Z'],
  ['2024-10-27 02:00', 'Europe/Berlin', '!repeated_time'],
  ['2024-10-27 02:30+01:00', 'Europe/Berlin', '2024-10-27T01:30:00Z'],
  ['2024-10-27 03:00', 'Europe/Berlin', '2024-10-27T02:00:00Z'],
  ['2024-10-06 02:15', 'Australia/Lord_Howe', '!skipped_time'],
  ['2018-11-04 00:00', 'America/Sao_Paulo', '!skipped_time'],
  ['2018-11-04', 'America/Sao_Paulo', '2018-11-04T03:00:00Z'],
  ['2024-11-03', 'America/Havana', '2024-11-03T04:00:00Z'],
  ['2011-12-30', 'Pacific/Apia', '!skipped_time'],
  ['0001-01-01T00:00+01:00', 'UTC', '!out_of_range'],
  ['9999-12-31 23:59', 'America/New_York', '!out_of_range'],
])('the instant %s in %s is %s', (text, timeZone, expected) => {
  expect(outcome(readInstant(text, { timeZone }))).toBe(expected);
});

test('a repeated time is told both offsets', () => {
  expect(messageOf(readInstant('2024-10-27 02:30', berlin))).toContain('+02:00 for the first or +01:00 for the second');
});

test('cells of a megabyte are read or refused', () => {
  const zeros = '0'.repeat(1_000_000);
  expect(readInstant(`2024-03-10 14:05:09.${zeros}`, utc)).toBe('2024-03-10T14:05:09Z');
  expect(outcome(readInstant(`2024-03-10 14:05:09.${zeros}1`, utc))).toBe('!time_too_precise');
  expect(outcome(readDate(zeros, utc))).toBe('!not_a_date');
});

test('time zones are the names of the IANA database', () => {
  const names = ['UTC', 'Europe/Berlin', 'asia/kolkata', 'Etc/GMT-2', 'CET'];
  expect([...names, '', 'Mars/Olympus', 'BST', 'IST', '+02:00'].filter(isTimeZone)).toEqual(names);
});

describe('properties', () => {
  const dates = (from: string, to: string) => fc.date({ min: new Date(from), max: new Date(to), noInvalidDate: true });

  test('an offset is applied as Date applies it, in any year', () => {
    const offsets = fc.constantFrom('Z', '+14:00', '-12:00', '+05:45');
    const property = fc.property(dates('0001-01-02', '9999-12-30'), offsets, (date, offset) => {
      const text = date.toISOString().slice(0, 19) + offset;
      expect(readInstant(text, berlin)).toBe(new Date(text).toISOString().replace('.000', ''));
    });
    fc.assert(property, seeded);
  });

  test('wall times agree with Intl and lead back to their instant', () => {
    const zones = fc.constantFrom(...Intl.supportedValuesOf('timeZone'));
    const property = fc.property(dates('1880-01-01', '2100-01-01'), zones, (date, timeZone) => {
      const instant = `${date.toISOString().slice(0, 19)}Z`;
      const wallTime = date.toLocaleString('sv-SE', { timeZone }).replace(' ', 'T');
      expect(readLocalDateTime(instant, { timeZone })).toBe(wallTime);
      expect([instant, '!repeated_time']).toContain(outcome(readInstant(wallTime, { timeZone })));
    });
    fc.assert(property, seeded);
  });

  test('a damaged text is refused or gives a canonical value', () => {
    const texts = fc.constantFrom('2024-03-10T14:05:09.5+02:00', '3/10/2024 2:05 PM', '20240310140509', '1 May 2024');
    const property = fc.property(texts, fc.nat(27), fc.stringMatching(/^[0-9:./ TZ+-]{0,2}$/), (text, at, damage) => {
      const result = outcome(readInstant(text.slice(0, at) + damage + text.slice(at + 1), berlin));
      expect(result).toMatch(/^(![a-z_]+|\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{0,5}[1-9])?Z)$/);
    });
    fc.assert(property, seeded);
  });
});
