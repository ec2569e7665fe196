import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { addAction } from '../actions/actions.ts';
import { addHook } from '../hooks/hooks.ts';
import { manyRows } from '../support/models.ts';
import { newTenant } from '../support/tenant.ts';
import { browserForFile, choose, click, expectSound, PHONE_IN_THE_DARK, shows } from './pages.ts';

const MODELS = {
  Customer: {
    name: { type: 'STRING', label: 'Name' },
    orders: { type: 'DOMAIN_OBJECT_LIST', label: 'Orders', to: 'Order', mappedBy: 'customer' },
  },
  Order: {
    number: { type: 'STRING', label: 'Number', nullable: false },
    customer: { type: 'DOMAIN_OBJECT', label: 'Customer', to: 'Customer' },
    status: {
      type: 'ENUM',
      label: 'Status',
      default: 'NEW',
      options: [
        { value: 'NEW', label: 'New' },
        { value: 'SENT', label: 'Sent' },
      ],
    },
    total: { type: 'BIG_DECIMAL', label: 'Total', scale: 2 },
    due: { type: 'ZONED_DATETIME', label: 'Due' },
    scan: { type: 'FILE', label: 'Scan' },
  },
};
const [open, admin] = await Promise.all([browserForFile(), newTenant(MODELS, { timeZone: 'Asia/Tokyo' })]);
const HOSTILE = '<img src=x onerror=alert(1)>';
const customer = await admin.create('Customer', { name: HOSTILE });
await admin.mustLoad(
  'Order',
  manyRows('number,total,customer.id', 45, (n) => `A${String(n).padStart(2, '0')},${n},${customer.id}`),
);

const link = (place, name) => place.getByRole('link', { name, exact: true }).click();
const numbers = (page) => page.locator('tbody a[href*="/Order/"]').allTextContents();
const downloaded = async (page, start) =>
  text(await (await Promise.all([page.waitForEvent('download'), start()]))[0].createReadStream());

test('a list pages, sorts, filters, saves its filter, exports and acts on a selection, all by its URL', async () => {
  const send =
    "for (const each of objects) await application.records.update('Order', each, { status: 'SENT' }); return 'On its way'";
  await addAction(admin, send, { name: 'Send', mode: 'OBJECT_SINGLE_MULTIPLE' });
  const page = await open(admin, '/records/Order?page=3');
  await expect.poll(() => numbers(page)).toEqual(['A41', 'A42', 'A43', 'A44', 'A45']);
  await click(page, 'Sort by Total');
  await expect.poll(() => numbers(page)).toHaveLength(20);
  await click(page, 'Sort by Total');
  await click(page, 'Filter by Total');
  await choose(page, 'Condition', 'is at least');
  await page.getByLabel('Value').fill('43');
  await expectSound(page, 'records-filter');
  await page.getByLabel('Value').press('Enter');
  await click(page, 'Save as a filter');
  await page.getByLabel('Description').fill('43 and more');
  await page.getByLabel('Open this list with it').check();
  await page.getByLabel('Name', { exact: true }).fill('Large');
  await page.getByLabel('Name', { exact: true }).press('Enter');
  await shows(page, 'Delete this filter');
  const [filter] = (await admin.get('/api/filters?model=Order')).items;
  expect(filter).toMatchObject({ description: '43 and more', isDefault: true });
  await admin.call('PATCH', `/api/filters/${filter.id}`, { isDefault: false, icon: 'StarOutlined' });
  await page.reload();
  await page.getByTitle('43 and more').locator('.named-icon').waitFor();
  await expect.poll(() => numbers(page)).toEqual(['A45', 'A44', 'A43']);

  await click(page, 'Export');
  const csv = await downloaded(page, () => page.getByRole('menuitem', { name: 'CSV' }).click());
  expect(csv.match(/A\d\d/g)).toEqual(['A45', 'A44', 'A43']);
  for (const number of ['A45', 'A43']) await page.getByRole('checkbox', { name: `Select ${number}` }).check();
  await shows(page, HOSTILE);
  await expectSound(page, 'records-list');
  await click(page.getByRole('group', { name: 'Selection' }), 'Send');
  await shows(page, 'On its way');
  await expect.poll(() => page.locator('tbody').getByText('Sent').count()).toBe(2);
});

test('a record is created, refused, warned about, edited and deleted', async () => {
  await addHook(
    admin,
    'Order',
    'BEFORE_UPDATE',
    "if (!newObject.due) throw new CustomLogicWarningException('It has no date.', { field: 'due' })",
  );
  const page = await open(admin, `/records/Customer/${customer.id}`);
  await link(page.getByRole('region', { name: 'Orders' }), 'Add');
  await page.getByLabel('Total').fill('much');
  await click(page, 'Save');
  await shows(page.locator('.ant-form-item', { hasText: 'Total' }), 'is not a number');
  await expectSound(page, 'record-refused');
  await page.getByLabel('Number').fill('B1');
  await page.getByLabel('Total').fill('90071992547409931.1');
  await page.getByLabel('Due').fill('2030-01-31T09:00');
  const upload = Promise.withResolvers();
  await page.route('**/api/files?*', upload.resolve, { times: 1 });
  await page
    .getByLabel('Scan')
    .setInputFiles({ name: 'scan.txt', mimeType: 'text/plain', buffer: Buffer.from('signed') });
  const held = await upload.promise;
  await click(page, 'Save');
  await shows(page, 'Wait for the upload');
  await held.continue();
  await shows(page, 'scan.txt');
  await click(page, 'Save');
  await shows(page, '2030-01-31 09:00:00');
  const order = (await admin.by('Order', 'number')).B1;
  expect(order).toMatchObject({
    total: '90071992547409931.10',
    due: '2030-01-31T00:00:00Z',
    status: 'NEW',
    customer: { id: customer.id },
  });
  expect(await downloaded(page, () => click(page, 'scan.txt'))).toBe('signed');

  await link(page, 'Edit');
  await page.getByLabel('Due').fill('');
  await link(page, 'Cancel');
  await click(page, 'Stay');
  await admin.call('PATCH', `/api/records/Order/${order.id}`, { total: 1 });
  await click(page, 'Save');
  await shows(page, 'has changed since');
  page.once('dialog', (dialog) => dialog.accept());
  await page.reload();
  await page.getByLabel('Due').fill('');
  await click(page, 'Save');
  await shows(page.locator('dt:text-is("Due") + dd'), 'It has no date.');
  await expectSound(page, 'record-detail');
  await click(page, 'Delete');
  await click(page, 'Delete it');
  await shows(page, '45 in all');
});

test('an administrator defines a model, a field, a rule, a hook, an action and an integration without a file', async () => {
  const page = await open(admin, '/records');
  await expectSound(page, 'models');
  async function save(texts, choices = {}) {
    for (const [label, value] of Object.entries(texts))
      await page.getByRole('textbox', { name: new RegExp(`^\\W*${label}$`) }).fill(value);
    for (const [label, option] of Object.entries(choices)) await choose(page, label, option);
    if (texts.Code) await expectSound(page, 'logic-edit');
    await click(page, 'Save');
    await page.waitForURL(/\/\d+$/);
    return page.url();
  }
  await link(page, 'New model');
  const model = await save({ 'Short name': 'Bean' });
  const addPart = async (heading) => {
    await page.goto(model);
    await link(page.getByRole('region', { name: heading, exact: true }), 'Add');
  };
  await addPart('Fields');
  await save({ Name: 'origin' }, { 'Data type': 'STRING' });
  await addPart('Rules');
  await save({ 'Field name': 'origin', Rule: 'MaxLength', Arguments: '{"MaxAllowed":6}' });
  await page.goto('/records/DynamicLogic/new');
  await save({
    Name: 'Shout',
    Code: "if (typeof hookType === 'string') object.origin = object.origin.toUpperCase(); return { said: 1 };",
  });
  await addPart('Hooks');
  await save({ Name: 'Shout' }, { 'Hook type': 'BEFORE_CREATE', 'Core logic': 'Shout' });
  await page.goto('/records/DynamicAction/new');
  await save({ Name: 'Cheer' }, { 'Core logic': 'Shout' });
  await addPart('Actions');
  await save({}, { 'Dynamic action': 'Cheer' });
  await page.goto('/records/DynamicIntegration/new');
  await save({ Name: 'Roaster' }, { Type: 'INCOMING', 'Core logic': 'Shout' });
  await page.goto(model);
  await shows(page, 'MaxLength');
  await expectSound(page, 'model-detail');

  const bean = await admin.create('Bean', { origin: 'peru' });
  expect(bean.origin).toBe('PERU');
  await expect(admin.create('Bean', { origin: 'Colombia' })).rejects.toThrow('422');
  expect((await admin.post('/api/actions/Cheer/runs', { objectIds: [bean.id] })).execResult).toBe('{"said":1}');
  expect(await admin.get(`/webhook/${(await admin.records('DynamicIntegration'))[0].webhookKey}`)).toEqual({ said: 1 });
});

test('on a phone in the dark, a reader sees only what they may, and is told of the rest', async () => {
  const page = await open(await admin.newUser('reader', { Order: ['GET'] }), '/records/Customer', PHONE_IN_THE_DARK);
  await shows(page, 'no right to it');
  await click(page, 'Menu');
  await link(page, 'Order');
  await shows(page, 'A01');
  expect(
    await page
      .getByRole('main')
      .getByRole('link', { name: /^(New|Import)$/ })
      .count(),
  ).toBe(0);
  await expectSound(page, 'records-phone');
  await link(page, 'A01');
  await shows(page, 'last saved');
  await shows(page, `#${customer.id}`);
  await expectSound(page, 'record-phone');

  await page.route('**/api/records/Order/search', (route) =>
    route.fulfill({ status: 409, json: { detail: 'Out of order.' } }),
  );
  await page.goto('/records/Order');
  await shows(page, 'Out of order.');
  await page.unrouteAll();
  await click(page, 'Try again');
  await shows(page, 'A01');
});

test('Enter picks no stale match, a half-typed date erases nothing, and a row action gives the focus back', async () => {
  const wanted = await admin.create('Customer', { name: 'Wanted' });
  const order = await admin.create('Order', { number: 'C1', due: '2030-01-31T00:00:00Z' });
  const page = await open(admin, `/records/Order/${order.id}/edit`);
  await page.getByLabel('Customer').click();
  await shows(page, HOSTILE);
  const slow = Promise.withResolvers();
  await page.route('**/Customer/search', (route) => slow.promise.then(() => route.continue().catch(() => {})));
  await page.keyboard.type('Wan\n');
  expect(await page.locator('.ant-select').getByText(HOSTILE).count()).toBe(0);
  slow.resolve();
  await page.getByLabel('Customer').fill('Want');
  await page.getByRole('option', { name: 'Wanted' }).click();
  await page.getByLabel('Due').press('Backspace');
  await click(page, 'Save');
  await shows(page, 'Complete this date');
  await page.getByLabel('Due').fill('2030-02-01T09:00');
  await click(page, 'Save');
  await shows(page, 'last saved');
  expect(await admin.get(`/api/records/Order/${order.id}`)).toMatchObject({
    customer: { id: wanted.id },
    due: '2030-02-01T00:00:00Z',
  });

  await addAction(admin, 'return JSON.stringify(ownerInfo)', { name: 'Whose', mode: 'OBJECT_SINGLE' });
  await link(page, 'Wanted');
  await click(page, `Actions for record ${order.id}`);
  await page.getByRole('menuitem', { name: 'Whose' }).click();
  await shows(page, `"ownerId":${wanted.id}`);
  await click(page, 'Done');
  await expect.poll(() => page.evaluate(() => document.activeElement.ariaLabel)).toBe(`Actions for record ${order.id}`);
});
