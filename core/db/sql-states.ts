import pg from 'pg';

export const SQL_STATE = {
  unique: '23505',
  tooLongForIndex: '54000',
  lockTimeout: '55P03',
} as const;

/** The transaction lost a race and can simply run again. */
const LOST_RACE = new Set(['40001', '40P01']);

/** Classes of error that the values caused: bad data, constraints, limits, and triggers that people add. */
const DATA_FAULT = /^(22|23|54|P0001)/;

/** Connection, resource and shutdown errors. */
const OUTAGE = /^(08|53|57P|25P03)/;
const BROKEN_CONNECTION = /ECONN|EPIPE|ETIMEDOUT|Connection terminated|not queryable|timeout exceeded when trying/;

/** A record changed between reading and writing it. The transaction can simply run again. */
export class StaleRead extends Error {}

function sqlState(error: unknown): string | undefined {
  return error instanceof pg.DatabaseError ? error.code : undefined;
}

export function lostRace(error: unknown): boolean {
  return error instanceof StaleRead || LOST_RACE.has(sqlState(error) ?? '');
}

export function isDataFault(error: unknown): error is pg.DatabaseError {
  return DATA_FAULT.test(sqlState(error) ?? '');
}

function isOutage(error: unknown): boolean {
  const state = sqlState(error);
  if (state) return OUTAGE.test(state);
  return error instanceof Error && BROKEN_CONNECTION.test(`${'code' in error ? error.code : ''} ${error.message}`);
}

/** Whether trying again later can help. */
export function isPassing(error: unknown): boolean {
  return isOutage(error) || lostRace(error) || sqlState(error) === SQL_STATE.lockTimeout;
}
