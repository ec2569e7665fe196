export const STOCK = {
  Region: { name: 'STRING', code: 'STRING' },
  Item: {
    sku: { type: 'STRING', unique: true },
    name: 'STRING',
    note: 'STRING',
    qty: 'INTEGER',
    big: 'LONG',
    price: { type: 'BIG_DECIMAL', precision: 18, scale: 2 },
    active: { type: 'BOOLEAN', default: true },
    day: 'LOCAL_DATE',
    due: 'ZONED_DATETIME',
    status: {
      type: 'ENUM',
      options: [
        { value: 'OPEN', label: 'Open' },
        { value: 'ON_HOLD', label: 'On hold' },
      ],
    },
    region: { type: 'DOMAIN_OBJECT', to: 'Region' },
    markets: { type: 'DOMAIN_OBJECT_LIST', to: 'Region' },
    parent: { type: 'DOMAIN_OBJECT', to: 'Item' },
  },
};

/** A file of `count` rows, each made by `row` from its number. */
export function manyRows(header, count, row) {
  return `${header}\n${Array.from({ length: count }, (_, index) => row(index + 1)).join('\n')}\n`;
}
