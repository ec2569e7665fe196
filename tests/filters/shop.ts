import { STOCK } from '../support/models.ts';
import { newTenant } from '../support/tenant.ts';

/** Four items, of which D has nothing but its sku, in a zone that is 5:30 ahead of UTC. */
export async function newShop() {
  const models = {
    Region: { ...STOCK.Region, items: { type: 'DOMAIN_OBJECT_LIST', to: 'Item', mappedBy: 'region' } },
    Item: { ...STOCK.Item, weight: 'DOUBLE', packed: 'LOCAL_DATETIME' },
  };
  const admin = await newTenant(models, { timeZone: 'Asia/Kolkata' });
  const north = await admin.create('Region', { name: 'North', code: 'N' });
  const south = await admin.create('Region', { name: 'South', code: 'S' });
  await admin.create('Region', { name: 'West' });
  const a = await admin.create('Item', {
    ...{ sku: 'A', name: 'Bolt', note: '100%', qty: 1, big: '9007199254740993', price: '0.10', weight: 0.5 },
    ...{ day: '2024-01-01', due: '2024-01-01T00:00:00Z', packed: '2024-01-01 08:00:00', status: 'OPEN' },
    ...{ region: north, markets: [north, south] },
  });
  const b = await admin.create('Item', {
    ...{ sku: 'B', name: 'anchor bolt', note: 'a_b', qty: 2, big: '9007199254740992', price: '0.20', weight: 1.5 },
    ...{ day: '2024-01-02', due: '2024-01-02T00:00:00Z', packed: '2024-01-02 08:00:00', status: 'ON_HOLD' },
    ...{ region: south, markets: [south], parent: a, active: false },
  });
  const c = await admin.create('Item', {
    ...{ sku: 'C', name: 'Écrou', note: 'a\\b', qty: 10, price: '10.00', day: '2024-01-03', status: 'OPEN' },
    ...{ region: north, parent: b },
  });
  await admin.create('Item', { sku: 'D' });
  return { admin, north, south, a, b, c };
}

export const where = (columnKey, matchMode, value) => ({ [columnKey]: { columnKey, matchMode, value } });

/** The skus of the items that a search finds, run together. */
export async function skus(client, body) {
  return (await client.post('/api/records/Item/search', body)).items.map(({ sku }) => sku).join('');
}

export async function refusal(client, body, model = 'Item') {
  return (await client.request('POST', `/api/records/${model}/search`, body)).body;
}
