import { expect, test } from 'vitest';
import { addAction } from '../actions/actions.ts';
import { addFieldHooks, INPUT_HOOKS, PARCEL_HOOKS, PARCEL_INPUTS, PARCELS } from '../field-hooks/field-hooks.ts';
import { newTenant } from '../support/tenant.ts';
import { addWizard } from '../wizards/wizards.ts';
import { browserForFile, choose, click, expectSound, PHONE_IN_THE_DARK, shows } from './pages.ts';

const [open, admin] = await Promise.all([browserForFile(), newTenant(PARCELS)]);
const RUNS = '**/api/field-hooks/runs';
const holds = (place, label, value) =>
  expect.poll(() => place.getByLabel(label).inputValue(), { timeout: 30_000 }).toBe(value);

test("a record's form follows its hooks, and a slow answer loses to newer input", async () => {
  await admin.mustLoad('Depot', 'name,open\nEast yard,Y\nOld yard,N');
  await addFieldHooks(admin, 'Parcel', [
    ...PARCEL_HOOKS,
    ['SEARCH', '', 'depot', `return { result: await application.records.find('Depot', { open: true }) }`],
    ['DECIDES', 'code', 'kilos', `throw new Error('No scales')`],
  ]);
  const page = await open(admin, '/records/Parcel/new');
  await holds(page, 'Postage', '5.00');
  expect(await page.getByLabel('Postage').isDisabled()).toBe(true);
  expect(await page.getByLabel('Customs').count()).toBe(0);

  const [asked, released] = [Promise.withResolvers(), Promise.withResolvers()];
  const holdBack = async (route) => {
    const response = await route.fetch();
    asked.resolve();
    await released.promise;
    await route.fulfill({ response });
  };
  await page.route(RUNS, holdBack, { times: 1 });
  await page.getByLabel('Kilos').fill('2');
  await asked.promise;
  await page.getByLabel('Grams').fill('7000');
  released.resolve();
  await holds(page, 'Kilos', '7');
  await holds(page, 'Grams', '7000');

  await page.getByLabel('Country').fill('Norway');
  await page.getByLabel('Code').fill('a b');
  await shows(page, 'A code has <no> spaces.');
  await click(page, 'Save');
  await shows(page, 'customs is required.');
  await shows(page, 'No scales');
  await expectSound(page, 'field-hooks');

  await page.getByRole('combobox', { name: 'Depot' }).click();
  await page.getByRole('option', { name: 'East yard' }).waitFor();
  expect(await page.getByRole('option', { name: 'Old yard' }).count()).toBe(0);
  await page.getByRole('option', { name: 'East yard' }).click();
  await page.getByLabel('Code').fill('P1');
  // Saving at once must wait for the postage, and leave out what is hidden by then.
  await page.getByLabel('Customs').fill('X1');
  await page.getByLabel('Country').fill('Wales');
  await click(page, 'Save');
  await page.waitForURL(/Parcel\/\d+/);
  expect(await admin.records('Parcel')).toMatchObject([
    { code: 'P1', town: 'Tenby', postage: '5.00', customs: null, kilos: 7, depot: { label: 'East yard' } },
  ]);
});

test("an action's parameters and a wizard's step follow their hooks", async () => {
  const code = `return parameters.town + ' for ' + parameters.postage`;
  await addAction(admin, code, { name: 'Quote', model: 'Parcel', parameters: PARCEL_INPUTS });
  const wizard = await addWizard(admin, { Address: { fields: PARCEL_INPUTS }, Summary: {} });
  await addFieldHooks(admin, undefined, INPUT_HOOKS);
  const page = await open(admin, '/actions/Parcel', PHONE_IN_THE_DARK);
  const dialog = page.getByRole('dialog');
  await click(page, 'Quote');
  await holds(dialog, 'Postage', '5');
  await choose(page, 'Town', 'Bangor');
  await holds(dialog, 'Postage', '6');
  await expectSound(page, 'field-hooks-action-phone');
  await click(dialog, 'Run');
  await shows(dialog, 'Bangor for 6');

  await page.goto(`/wizard/${wizard.id}?country=Norway`);
  await page.getByLabel('Customs').fill('X1');
  await holds(page, 'Postage', '4');
  await click(page, 'Next');
  await page.getByRole('button', { name: 'Finish' }).waitFor();
  const [{ id }] = (await admin.get('/api/wizard-runs')).items;
  const { formValues } = await admin.get(`/api/wizard-runs/${id}`);
  expect(formValues).toMatchObject({ df_town: 'Bodø', df_postage: '4', df_customs: 'X1' });
});
