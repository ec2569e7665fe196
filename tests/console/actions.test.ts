import { readFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { addAction, notes, SHOP, waitFor } from '../actions/actions.ts';
import { newTenant } from '../support/tenant.ts';
import { browserForFile, click, expectSound, PHONE_IN_THE_DARK, shows } from './pages.ts';

const [open, admin] = await Promise.all([browserForFile(), newTenant(SHOP)]);
const REPORT = `await application.files.create({ name: 'sales.csv', mimeType: 'text/csv', data: 'a,b' })`;
const pick = (page, name) => page.getByRole('menuitem', { name }).filter({ visible: true }).click();

test('actions run on a selection and on a row, and their result can be tuned and repeated', async () => {
  const [one, two] = [await admin.create('Order', { status: 'NEW' }), await admin.create('Order', { status: 'NEW' })];
  const group = await admin.create('DynamicActionGroup', { name: 'Paperwork', icon: 'FileTextOutlined' });
  await addAction(
    admin,
    `await application.records.update('Order', object.id, { status: 'SENT' }); return '<b>Sent</b>'`,
    {
      ...{ name: 'Ship', mode: 'OBJECT_SINGLE', icon: 'SendOutlined', enable: `return objects[0].status === 'NEW'` },
      ...{ confirmType: 'DISPLAY_CONFIRM', confirmMessage: 'Hand it to the carrier?' },
    },
  );
  await addAction(
    admin,
    `log('counted'); return { execResult: tuning?.instruction ?? parameters.copies + ' copies', download: ${REPORT} }`,
    {
      ...{
        name: 'Print',
        mode: 'OBJECT_SINGLE_MULTIPLE',
        helpText: 'Makes the packing slips.',
        supportFineTuning: true,
      },
      ...{ parameters: { copies: { type: 'INTEGER', required: true } }, binding: { group } },
    },
  );
  await addAction(admin, '', { name: 'Audit', mode: 'OBJECT_MULTIPLE', enable: `throw new Error('No ledger')` });
  const page = await open(admin, `/actions/Order?ids=${one.id},${two.id}`);
  const dialog = page.getByRole('dialog');
  await page.getByRole('button', { name: 'Audit', disabled: true }).focus();
  await shows(page, 'No ledger');
  await page.getByRole('button', { name: 'Ship', disabled: true }).focus();
  await shows(page, 'one record at a time');

  await page.getByRole('button', { name: `Actions for record ${one.id}` }).press('Enter');
  await shows(page, 'Makes the packing slips.');
  await expectSound(page, 'actions-menu');
  await pick(page, 'Ship');
  await shows(dialog, 'Hand it to the carrier?');
  await click(dialog, 'Run');
  await shows(dialog, '<b>Sent</b>');
  // Its enable logic now says no.
  await page.locator('main [aria-label=Ship]').waitFor({ state: 'detached' });
  await click(dialog, 'Done');

  await click(page, 'Paperwork');
  await pick(page, /Print/);
  await dialog.getByLabel('Copies').fill('many');
  await click(dialog, 'Run');
  await dialog.locator('[aria-invalid=true]').waitFor();
  await expectSound(page, 'actions-parameters');
  await dialog.getByLabel('Copies').fill('3');
  await page.keyboard.press('Enter');
  await shows(dialog, '3 copies');
  await expectSound(page, 'actions-result');
  const [saved] = await Promise.all([page.waitForEvent('download'), click(dialog, 'sales.csv')]);
  expect(await readFile(await saved.path(), 'utf8')).toBe('a,b');

  await dialog.getByRole('link', { name: /Details of run/ }).click();
  await click(page, 'Run again');
  expect(await dialog.getByLabel('Copies').inputValue()).toBe('3');
  await dialog.getByLabel('Copies').fill('4');
  await click(dialog, 'Run');
  await shows(page, '4 copies');
  await page.getByLabel('What should be different?').fill('In French');
  await click(page, 'Tune the result');
  await shows(page, 'Tunes');
  expect(await page.getByRole('region', { name: 'Result' }).textContent()).toBe('In French');
  await shows(page, 'counted');
  await expectSound(page, 'action-run');
});

test('async and quiet actions report to the dialog and to the inbox, on a phone', async () => {
  const onNotes = (name, code, more) => addAction(admin, code, { name, model: 'Note', ...more });
  const quiet = { confirmType: 'NO_POPUP_NO_CONFIRM' };
  const roast = `await application.records.create('Note', { text: 'roasted' }); await application.progress(0.4, 'Roasting')`;
  await onNotes('Roast', `${roast}; ${waitFor('nobody')}`, { enableAsync: true });
  await onNotes('Trick', `return { redirect: 'javascript:alert(1)' }`, quiet);
  await onNotes(
    'Remind',
    `await application.notify({ title: '<i>Look</i>', link: '/api/wizards' }); return { redirect: '/inbox' }`,
    {
      ...{ ...quiet, icon: 'NoSuchIcon', extInfo: '{"displayLabel":false}' },
    },
  );
  for (const { id } of (await admin.get('/api/messages')).items) await admin.call('DELETE', `/api/messages/${id}`);
  const page = await open(admin, '/actions/Note', PHONE_IN_THE_DARK);
  const dialog = page.getByRole('dialog');
  await click(page, 'Roast');
  await shows(dialog, 'Roasting');
  await shows(dialog, '40%');
  await expectSound(page, 'actions-progress');
  await click(dialog, 'Cancel the run');
  await shows(dialog, /^Cancelled$/);
  await click(dialog, 'Done');
  expect(await notes(admin, 'roasted')).toBe(0);
  await page.getByRole('button', { name: 'Inbox, 1 unread' }).waitFor();

  await click(page, 'Trick');
  await shows(dialog, /^Failed$/);
  expect(await dialog.getByRole('link', { name: /Continue/ }).count()).toBe(0);
  await click(dialog, 'Done');
  await click(page, 'Remind');
  await shows(page, '<i>Look</i>');
  expect(await dialog.count()).toBe(0);
  await page.getByRole('button', { name: 'Inbox, 2 unread' }).waitFor();
  await expectSound(page, 'inbox');

  await page.getByRole('link', { name: '<i>Look</i>' }).click();
  await page.waitForURL('/wizards');
  await click(page, 'Inbox, 1 unread');
  await click(page, 'Mark all as read');
  await click(page, /^Mark as unread: .*Roast/);
  await page.getByRole('button', { name: 'Inbox, 1 unread' }).waitFor();
  await page.getByLabel('Only unread').click();
  await page.getByText('<i>Look</i>').waitFor({ state: 'detached' });
  await click(page, /^Delete: .*Roast/);
  await shows(page, 'You have read everything.');
  expect(await admin.get('/api/messages')).toMatchObject({ total: 1, unread: 0 });
});
