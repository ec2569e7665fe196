import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';

export const CUSTOMERS = 10_000;
export const HEADER = 'number(*),customer.code,orderDate,status,quantity,unitPrice,discount,express,email,note';
const STATUSES = ['NEW', 'PACKED', 'SHIPPED', 'CANCELLED'];

export const CUSTOMER = { code: { type: 'STRING', unique: true }, name: 'STRING', discount: 'INTEGER' };

export function orderModel({ uniqueEmail = false } = {}) {
  const money = { type: 'BIG_DECIMAL', precision: 14, scale: 2 };
  return {
    number: { type: 'STRING', unique: true, nullable: false },
    customer: { type: 'DOMAIN_OBJECT', to: 'Customer', nullable: false },
    orderDate: 'LOCAL_DATE',
    status: { type: 'ENUM', options: STATUSES },
    quantity: { type: 'INTEGER', rules: [{ rule: 'IsNumber', arguments: { MinAllowed: 1, MaxAllowed: 1000 } }] },
    unitPrice: money,
    discount: money,
    express: 'BOOLEAN',
    email: { type: 'STRING', unique: uniqueEmail, rules: [{ rule: 'IsEmail' }] },
    note: 'STRING',
    total: money,
  };
}

export const COMPUTING_HOOK =
  'object.total = new Decimal(object.unitPrice).times(object.quantity).minus(object.discount);';
export const READING_HOOK = `
  const customer = await application.records.get('Customer', object.customer.id);
  object.total = new Decimal(object.unitPrice).times(object.quantity).minus(customer.discount);`;
export const WRITING_HOOK = `await application.records.create('Customer', { name: object.number });`;

/** Scatters neighbouring numbers, the same way in every run. */
function mixed(number, salt) {
  const first = Math.imul(number ^ salt, 0x9e3779b1);
  const second = Math.imul(first ^ (first >>> 15), 0x85ebca6b);
  return (second ^ (second >>> 13)) >>> 0;
}

const cents = (amount) => (amount / 100).toFixed(2);

/** `revision` changes the quantity and the note of every order. */
export function order(n, revision = 0) {
  return {
    number: `SO-${String(n).padStart(8, '0')}`,
    customer: (mixed(n, 1) % CUSTOMERS) + 1,
    orderDate: new Date(Date.UTC(2020, 0, 1 + (mixed(n, 2) % 2000))).toISOString().slice(0, 10),
    status: STATUSES[mixed(n, 3) % 4],
    quantity: (mixed(n, 4) % 500) + 1 + revision,
    unitPrice: cents((mixed(n, 5) % 99_900) + 100),
    discount: cents(mixed(n, 6) % 100),
    express: n % 3 === 0,
    email: `buyer${n}@customer${mixed(n, 7) % 100}.example`,
    note: n % 10 === 0 ? `"Ring twice, then leave at gate ""${n % 7}${revision}"""` : `Standard delivery ${revision}`,
  };
}

export const customerCode = (id) => `C${String(id).padStart(5, '0')}`;

/** One row in ten: an unreadable cell, an unknown customer, a broken rule, or an e-mail that only the unique index knows. */
export function spoilt(row, n) {
  if (n % 10 !== 5) return row;
  const faults = [{ unitPrice: 'tbc' }, { customer: CUSTOMERS + 1 }, { quantity: 0 }, { email: order(n - 1).email }];
  return { ...row, ...faults[Math.floor(n / 10) % 4] };
}

export const csvLine = (row) => Object.values({ ...row, customer: customerCode(row.customer) }).join(',');

export function writeLines(path, header, rows, line) {
  function* pieces() {
    if (header) yield `${header}\n`;
    for (let first = 1; first <= rows; first += 1000) {
      yield Array.from({ length: Math.min(1000, rows - first + 1) }, (_, index) => `${line(first + index)}\n`).join('');
    }
  }
  return pipeline(pieces, createWriteStream(path)).then(() => path);
}
