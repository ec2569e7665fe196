import { copyOf, isObject, type Properties } from './changes.ts';

/** One value for each run of a job, with names and whatever the runs have in common said once. */
export type Column =
  | { same: unknown }
  | { each: unknown[] }
  /** For `{ id }`, or null. */
  | { ids: unknown[] }
  | { items: Column[] }
  | { properties: Record<string, Column> };

/** The variables of many runs. They cross several times as fast as an object for each run. */
export interface RunColumns {
  length: number;
  properties: Record<string, Column>;
}

export function columnOf(values: unknown[]): Column {
  const [same] = values;
  return values.every((value) => value === same) ? { same } : { each: values };
}

function objectReader(properties: Record<string, Column>): (index: number) => Properties {
  const isFixed = (column: Column) => 'same' in column && !isObject(column.same);
  const entries = Object.entries(properties);
  const fixed = entries.map(([name, column]) => [name, isFixed(column) ? readerOf(column)(0) : null]);
  // A parsed object and its copies stay compact, where one that is given many keys becomes a hash table.
  const blank: Properties = JSON.parse(JSON.stringify(Object.fromEntries(fixed)));
  const others = entries.flatMap(([name, column]) => (isFixed(column) ? [] : { name, read: readerOf(column) }));
  return (index) => {
    const object = { ...blank };
    for (const { name, read } of others) object[name] = read(index);
    return object;
  };
}

/** Makes a run's value anew each time, so that no two runs share an object. */
export function readerOf(column: Column): (index: number) => unknown {
  if ('same' in column) return () => copyOf(column.same);
  if ('each' in column) return (index) => copyOf(column.each[index]);
  if ('ids' in column) return (index) => (column.ids[index] === null ? null : { id: column.ids[index] });
  if ('properties' in column) return objectReader(column.properties);
  const readers = column.items.map(readerOf);
  return (index) => readers.map((read) => read(index));
}
