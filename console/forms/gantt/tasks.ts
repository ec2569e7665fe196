import type { Field, StoredRecord } from '../../http/models.ts';
import { DAY, HOUR, isDay, type Span, textOf, timeOf } from './time.ts';

export interface Task extends Span {
  record: StoredRecord;
  /** It has no end yet. */
  isOpen: boolean;
}

export interface TaskFields {
  start: Field;
  end: Field;
}

/** A task that ends on a day lasts to that day's end. */
const reachOf = (end: Field) => (isDay(end) ? DAY : 0);

export function tasksOf(records: StoredRecord[], fields: TaskFields, timeZone: string | undefined): Task[] {
  return records.flatMap((record) => {
    const [start, end] = [fields.start, fields.end].map(({ name }) => timeOf(record[name], timeZone));
    if (start === undefined) return [];
    return { record, start, end: end === undefined ? start : end + reachOf(fields.end), isOpen: end === undefined };
  });
}

/** The values that move a task's edges by these amounts. */
export function valuesAfter(task: Task, shift: Span, { start, end }: TaskFields): Record<string, string> {
  return {
    ...(shift.start !== 0 && { [start.name]: textOf(start, task.start + shift.start) }),
    ...(shift.end !== 0 && !task.isOpen && { [end.name]: textOf(end, task.end + shift.end - reachOf(end)) }),
  };
}

/** How far one step moves a task. */
export function stepOf({ start, end }: TaskFields, view: Span): number {
  return isDay(start) || isDay(end) || view.end - view.start > 7 * DAY ? DAY : HOUR;
}

/** Tasks that overlap get lanes of their own. */
export function lanesOf(tasks: Task[]): Map<Task, number> {
  const ends: number[] = [];
  const lanes = new Map<Task, number>();
  for (const task of tasks.toSorted((a, b) => a.start - b.start)) {
    const free = ends.findIndex((end) => end <= task.start);
    const lane = free < 0 ? ends.length : free;
    ends[lane] = task.isOpen ? Number.POSITIVE_INFINITY : task.end;
    lanes.set(task, lane);
  }
  return lanes;
}

/** Whole days around all the tasks. */
export function spanAround(tasks: Task[], now: number): Span {
  const times = tasks.length > 0 ? tasks.flatMap(({ start, end }) => [start, end]) : [now, now + 30 * DAY];
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const margin = (last - first) / 20;
  return { start: Math.floor((first - margin) / DAY) * DAY, end: Math.floor((last + margin) / DAY + 1) * DAY };
}
