import { expect, onTestFinished, test } from 'vitest';
import { addAction, run, SHOP } from '../actions/actions.ts';
import { addIncoming, addOutgoing, drained } from '../integrations/integrations.ts';
import { startReceiver } from '../integrations/receiver.ts';
import { zipOf } from '../seeds/zips.ts';
import { newTenant } from '../support/tenant.ts';
import { browserForFile, choose, click, expectSound, PHONE_IN_THE_DARK, shows } from './pages.ts';

const [open, admin] = await Promise.all([browserForFile(), newTenant(SHOP)]);
const follow = (page, name) => page.getByRole('main').getByRole('link', { name }).first().click();

test('a failed delivery is found and replayed, and its integration is tested and given a new secret', async () => {
  const receiver = await startReceiver(() => ({ status: 500, body: '<h1>Out of order</h1>' }));
  onTestFinished(() => receiver.stop());
  const hook = await addOutgoing(admin, 'Order', {
    name: 'Warehouse',
    url: receiver.url,
    extInfo: '{"retrySeconds":[]}',
  });
  await Promise.all([admin.create('Order', { number: 'SO-1' }), admin.create('Order', { number: 'SO-2' })]);
  const page = await open(admin, '/jobs/deliveries?status=DELIVERED');
  await drained(admin, hook);
  await shows(page, 'No delivery matches.');
  await choose(page, 'Status', 'Failed');
  await choose(page, 'Integration', 'Warehouse');
  await shows(page, '2 in all');
  await expectSound(page, 'deliveries');
  await follow(page, /^Delivery \d/);
  await shows(page, '<h1>Out of order</h1>');
  receiver.answer = () => 200;
  await click(page, 'Replay');
  await shows(page, 'Attempt 2');
  await shows(page, /^Delivered$/);
  await expectSound(page, 'delivery');
  const history = await page.getByRole('link', { name: 'Temporal history' }).getAttribute('href');
  expect(history).toBe((await admin.get(`/api/integrations/${hook.id}`)).history);

  await follow(page, 'Warehouse');
  await click(page, 'Send a test event');
  await shows(page, 'The receiver answered 200');
  await click(page, 'Replay the failed');
  await shows(page, '1 delivery replayed.');
  await click(page, 'Rotate the secret');
  await click(page, 'Replace');
  const secret = await page.getByText('whsec_').textContent();
  expect((await admin.get(`/api/records/DynamicIntegration/${hook.id}`)).signingSecret).toBe(secret);
  await page.evaluate(() => scrollTo(0, 0));
  await expectSound(page, 'integration');
  expect(await drained(admin, hook)).toMatchObject({ delivered: 2, failed: 0 });
});

test('incoming requests, action runs and seed packages have a history, on a phone', async () => {
  const hook = await addIncoming(admin, `log('parcel ' + parameters.parcel); return {}`, { name: 'Carrier' });
  await run(admin, await addAction(admin, `throw new Error('No stock')`, { name: 'Reserve' }));
  const page = await open(admin, `/integrations/${hook.id}`, PHONE_IN_THE_DARK);
  const url = await page.getByText('/webhook/').textContent();
  expect((await fetch(`${url}?parcel=81`)).status).toBe(200);
  await follow(page, 'Show all');
  await follow(page, /^Request \d/);
  await shows(page, 'parcel 81');
  await expectSound(page, 'request');

  await follow(page, 'Incoming requests');
  await shows(page, '1 in all');
  await expectSound(page, 'requests');
  await follow(page, 'Action runs');
  await shows(page, 'No stock');
  await expectSound(page, 'action-runs');

  await follow(page, 'Seed packages');
  const upload = (buffer) =>
    page.locator('input[type=file]').setInputFiles({ name: 'seeds.zip', mimeType: 'application/zip', buffer });
  await upload(Buffer.from('not a zip'));
  await shows(page.getByRole('alert'), /zip/);
  await expectSound(page, 'seed-packages');
  await upload(await zipOf({ 'Note.csv': 'text(*)\nfirst\nsecond\n' }));
  await shows(page, '2 created');
  await shows(page, 'Temporal history');
  await expectSound(page, 'seed-package');
  await follow(page, 'Seed packages');
  await click(page, 'Reload the seed folder');
  await click(page, 'Reload');
  await shows(page.getByRole('alert'), 'or upload a package.');
});
