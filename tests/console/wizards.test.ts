import { expect, test } from 'vitest';
import { SHOP, waitFor } from '../actions/actions.ts';
import { newTenant } from '../support/tenant.ts';
import { addWizard, read, start, submit } from '../wizards/wizards.ts';
import { browserForFile, choose, click, expectSound, PHONE_IN_THE_DARK, shows } from './pages.ts';

const [open, admin] = await Promise.all([browserForFile(), newTenant(SHOP)]);
const clerk = await admin.newUser('clerk');
const atStep = (page, name) => page.getByRole('heading', { name, level: 2 }).waitFor();

const CHOOSE_TERMS = `
  if (convertedValues.company === 'Acme') throw new CustomLogicInterruptException('Acme is a customer already.');
  log('pin has ' + convertedValues.pin.length);
  return {
    message: 'Check the terms.',
    formValues: { rating: 'AA' },
    options: [{ fieldName: 'terms', options: [{ label: '30 days', value: 'net30' }] }],
    metas: [{ key: 'rating', title: 'Rating', editable: false }],
  };`;

test('a wizard starts from a URL, outlives a reload, goes back and completes', async () => {
  const fields = {
    company: { type: 'STRING', required: true },
    pin: { type: 'STRING', displayComponentType: 'PASSWORD' },
  };
  const steps = { Company: { code: CHOOSE_TERMS, fields }, Credit: { fields: { terms: 'STRING' } }, Confirm: {} };
  const wizard = await addWizard(admin, steps, { name: 'Onboard', extInfo: '{"direction":"vertical"}' });
  await admin.call('PATCH', `/api/records/DynamicFormWizardStep/${wizard.steps.Confirm.id}`, { icon: 'FlagOutlined' });
  const page = await open(clerk, '/wizard/Onboard?company=Acme');
  const [company, pin] = [page.getByLabel('Company'), page.getByLabel('Pin')];
  await page.locator('.ant-steps-item', { hasText: 'Confirm' }).locator('.named-icon').waitFor();
  await pin.fill('7q7q');
  await click(page, 'Next');
  await shows(page, 'Acme is a customer already.');
  expect(await company.inputValue()).toBe('Acme');
  await company.fill('');
  await click(page, 'Next');
  await page.locator('[aria-invalid=true]').waitFor();

  await company.fill('Birch');
  await pin.fill('9z9z9z');
  await page.reload();
  expect([await company.inputValue(), await pin.inputValue()]).toEqual(['Birch', '']);
  expect(await page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain('9z9z9z');
  await company.press('Enter');
  await shows(page, 'Check the terms.');
  expect(await page.getByLabel('Rating').inputValue()).toBe('AA');
  await expectSound(page, 'wizard-vertical');
  await click(page, 'Back');
  await atStep(page, 'Company');
  await click(page, 'Next');
  await choose(page, 'Terms', '30 days');
  await click(page, 'Next');
  await click(page, 'Finish');
  await shows(page, 'All done');
  await page.getByText('Log', { exact: true }).first().click();
  await shows(page, 'pin has 4');
  await expectSound(page, 'wizard-completed');
  const { items } = await clerk.get('/api/wizard-runs?all=true');
  expect(items).toHaveLength(1);
  expect((await read(clerk, items[0])).formValues).toMatchObject({ df_company: 'Birch', df_terms: 'net30' });

  await page.getByRole('link', { name: 'Jobs' }).click();
  await page.waitForURL('/jobs/imports');
  await page.goto('/jobs/wizard-runs');
  await shows(page, 'Completed');
  await expectSound(page, 'wizard-runs');
  expect(await page.getByRole('navigation', { name: 'Kinds of job' }).getByRole('link').count()).toBe(3);
});

test('a run waits for a slow step, catches up with another tab, is cancelled, and expires', async () => {
  const steps = { Order: { code: waitFor('Go'), fields: { note: 'STRING' } }, Pack: {}, Send: {} };
  await addWizard(admin, steps, { name: 'Dispatch', description: 'Sends an order on its way.' });
  const page = await open(admin, '/wizards');
  await click(page, 'Start Dispatch');
  // The server then answers 202 at once, as it does after a while when no worker is there.
  await page.route('**/steps', (route) => route.continue({ url: `${route.request().url()}?wait=0` }), { times: 1 });
  await click(page, 'Next');
  await shows(page, 'waits for its turn');
  await admin.create('Customer', { name: 'Go' });
  await atStep(page, 'Pack');
  await submit(admin, await read(admin, { id: page.url().split('/').at(-1) }));
  await click(page, 'Next');
  await shows(page, 'moved on elsewhere');
  await atStep(page, 'Send');
  await expectSound(page, 'wizard-horizontal');

  await page.setViewportSize(PHONE_IN_THE_DARK.viewport);
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.getByRole('main').getByRole('link', { name: 'Wizards' }).click();
  await shows(page, 'Waits at');
  await expectSound(page, 'wizards');
  await page.getByRole('link', { name: 'Dispatch' }).click();
  await atStep(page, 'Send');
  await expectSound(page, 'wizard-phone');
  await click(page, 'Cancel the run');
  await click(page, 'Yes, cancel it');
  await shows(page, 'This run was cancelled');

  const { id } = await start(admin, { name: 'Dispatch' });
  await admin.sql(`update _wizard_runs set "expiresAt" = now() where id = ${id}`);
  await page.goto(`/wizard-runs/${id}`);
  await shows(page, 'This run has expired');
});
