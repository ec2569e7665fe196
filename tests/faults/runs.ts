import { addHook } from '../hooks/hooks.ts';
import { manyRows } from '../support/models.ts';

export const ROWS = 800;
const STORED = ROWS / 5;

// No field is unique, so nothing but the importer keeps a row from going in twice.
const MODELS = {
  Region: { name: 'STRING' },
  Item: {
    code: 'STRING',
    qty: 'INTEGER',
    memo: 'STRING',
    computed: 'STRING',
    region: { type: 'DOMAIN_OBJECT', to: 'Region' },
    parent: { type: 'DOMAIN_OBJECT', to: 'Item' },
  },
};

const WITH_UNIQUE_CODE = { ...MODELS, Item: { ...MODELS.Item, code: { type: 'STRING', unique: true } } };

const COLUMNS = 'qty,memo,region.name,parent.code';
const SCENE = manyRows(`code(*),${COLUMNS}`, STORED, (n) => `S${n},${n},old,North,${n === 2 ? 'S1' : ''}`);

/** Some new rows are bad, and some refer to a later row, which may be bad or refer onward. */
function newRow(n, { clean = false, region = 'North' }) {
  const parent = n % 5 === 1 && n % 3 !== 0 && n + 55 <= ROWS ? `N${n + 55}` : '';
  return `N${n},${!clean && n % 23 === 0 ? 'bad' : n},new,${region},${parent}`;
}

/** Every fifth row is for a stored record, which it leaves as it is, updates or deletes. */
export function keyedFile({ clean = false, reversed = false } = {}) {
  return manyRows(`code(*),${COLUMNS},DELETE_FLAG`, ROWS, (row) => {
    const n = reversed ? ROWS + 1 - row : row;
    if (n % 5 !== 0) return `${newRow(n, { clean })},`;
    const stored = n / 5;
    return `S${stored},${stored},${stored % 4 === 1 ? 'old' : 'changed'},North,,${stored % 4 === 0 ? 'Y' : ''}`;
  });
}

export const keylessFile = (region) => manyRows(`code,${COLUMNS}`, ROWS, (n) => newRow(n, { region }));

/** Rows that wait for none take the quick ways. The keys are new, then the same in order, and then changed. */
function sortedFile() {
  return manyRows('code(*),qty,region.name', ROWS, (row) => {
    const n = row <= 400 ? row : row % 200;
    return `U${1000 + n},${n % 23 === 0 ? 'bad' : n + Math.floor(row / 600)},North`;
  });
}

/** The jobs that faults strike. `prepare` gives the import that `start` follows up, and `length` the last cursor. */
const RUNS = {
  keyed: { start: (admin) => admin.submit('Item', keyedFile()) },
  unique: { models: WITH_UNIQUE_CODE, start: (admin) => admin.submit('Item', sortedFile()) },
  keyless: { start: (admin) => admin.submit('Item', keylessFile()) },
  atomic: { start: (admin) => admin.submit('Item', keyedFile({ clean: true }), { atomic: true }) },
  undo: {
    prepare: (admin) => admin.load('Item', keyedFile()),
    start: (admin, { id }) => admin.post(`/api/imports/${id}/undo`),
    length: async (tenant, { id }) =>
      (await tenant.sql('select from $tenant._undo_steps where import = $1', [id])).length,
  },
  retry: {
    async prepare(admin) {
      const job = await admin.load('Item', keylessFile('South'));
      await admin.create('Region', { name: 'South' });
      return job;
    },
    start: (admin, { id }) => admin.post(`/api/imports/${id}/retry`, {}),
  },
};

/** A tenant that is ready for a run. Its scene makes the indexes, whose building would wait for batches at gates. */
export async function prepareRun(cluster, kind) {
  const tenant = await cluster.newTenant();
  const admin = tenant.admin();
  const { models = MODELS, prepare, start, length } = RUNS[kind];
  await admin.define(models);
  await addHook(admin, 'Item', 'BEFORE_CREATE', 'object.computed = object.code + ":" + object.qty * 2');
  await admin.create('Region', { name: 'North' });
  await admin.mustLoad('Item', SCENE);
  const earlier = await prepare?.(admin);
  return {
    kind,
    tenant,
    earlier,
    length: (await length?.(tenant, earlier)) ?? ROWS,
    before: await tableOf(tenant),
    start: (api) => start(tenant.admin(api), earlier),
  };
}

/** Without ids, which a batch that is rolled back uses up. A row that was written twice shows in `version`. */
export function tableOf(tenant) {
  return tenant.sql(`
    select item.code, item.version, item.qty, item.memo, item.computed, region.name as region, parent.code as parent
    from $tenant."Item" item
      left join $tenant."Region" region on region.id = item.region
      left join $tenant."Item" parent on parent.id = item.parent
    order by item.code`);
}

export async function accountOf({ tenant }, job) {
  const { status, counts, open, warnings, error } = job;
  return { status, error, counts, open, warnings, problems: await tenant.admin().rows(job) };
}
