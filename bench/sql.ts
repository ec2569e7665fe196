// What the same work costs without Millrace, on the same PostgreSQL.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';

const COLUMNS = [
  'customer',
  '"orderDate"',
  'status',
  'quantity',
  '"unitPrice"',
  'discount',
  'express',
  'email',
  'note',
];
const of = (alias) => COLUMNS.map((column) => `${alias}.${column}`).join(', ');

/** A table with the columns, indexes and foreign key of a model's. */
export function createTwin(client, model) {
  return client.query(`
    create table twin (like "${model}" including all);
    alter table twin add foreign key (customer) references "Customer"`);
}

export function resolvedLine(row) {
  return [...Object.values(row), (row.unitPrice * row.quantity - row.discount).toFixed(2)].join(',');
}

export function copyResolved(client, path) {
  const copy = client.query(copyFrom(`copy twin (number, ${COLUMNS}, total) from stdin (format csv)`));
  return pipeline(createReadStream(path, { highWaterMark: 1 << 20 }), copy);
}

export async function upsertByHand(client, path) {
  await client.query(`
    begin;
    create temporary table staging (
      number text, code text, "orderDate" date, status text, quantity integer, "unitPrice" numeric(14, 2),
      discount numeric(14, 2), express boolean, email text, note text
    ) on commit drop`);
  const copy = client.query(copyFrom('copy staging from stdin (format csv, header)'));
  await pipeline(createReadStream(path, { highWaterMark: 1 << 20 }), copy);
  await client.query(`
    analyze staging;
    insert into twin as t (number, ${COLUMNS}, total)
    select number, c.id, "orderDate", status, quantity, "unitPrice", s.discount, express, email, note,
      "unitPrice" * quantity - s.discount
    from staging s join "Customer" c using (code)
    where quantity between 1 and 1000 and email like '%@%.%'
    on conflict (number) do update
      set (${COLUMNS}, version, "lastUpdated") = (${of('excluded')}, t.version + 1, now())
      where (${of('t')}) is distinct from (${of('excluded')});
    commit`);
}
