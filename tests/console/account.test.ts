import { expect, test } from 'vitest';
import { Client } from '../support/client.ts';
import { newTenant, server } from '../support/tenant.ts';
import { browserForFile, click, expectSound, shows } from './pages.ts';

const [open, admin] = await Promise.all([browserForFile(), newTenant(), newTenant()]);

test('the page has a strict policy, and the API keeps its own 404', async () => {
  const [page, missing] = await Promise.all(
    ['/records/Order/1', '/api/nothing'].map((path) => admin.request('GET', path)),
  );
  expect(page.headers.get('Content-Security-Policy')).toMatch(
    /^default-src 'none'; script-src 'self'; style-src 'self' 'nonce-/,
  );
  expect(page.headers.get('Content-Security-Policy')).not.toContain('unsafe');
  expect(missing.body.code).toBe('route_not_found');
});

test('a user logs in from the keyboard, makes and revokes a token, changes their password and logs out', async () => {
  const { credentials } = await admin.newUser('clerk');
  await admin.sql(`update "User" set "passwordExpired" = true where username = 'clerk'`);
  const page = await open(server, '/account');
  await expectSound(page, 'login');
  await page.keyboard.type('clerk');
  await page.keyboard.press('Tab');
  await page.keyboard.type(`${credentials.password}\n`);
  await page.getByLabel('Tenant').pressSequentially(`${admin.tenant.name}\n`);
  await page.getByLabel('New password').waitFor();
  await page.getByLabel('Username').fill('another');
  await page.getByLabel('New password').waitFor({ state: 'hidden' });
  await page.getByLabel('Username').fill('clerk');
  await page.keyboard.press('Enter');
  await page.getByLabel('New password').pressSequentially('a-second-password\n');

  await page.getByLabel('Name', { exact: true }).fill('<b>Robot</b>');
  await click(page, 'Make a token');
  const robot = new Client(server.url, await page.getByText(/^mr_/).textContent());
  expect((await robot.get('/api/me')).username).toBe('clerk');
  await shows(page, '<b>Robot</b>');
  await expectSound(page, 'account');
  await click(page, 'Revoke <b>Robot</b>');
  await click(page, 'Revoke it');
  await shows(page, 'You have no tokens');
  expect((await robot.request('GET', '/api/me')).status).toBe(401);

  await page.getByLabel('Current password').fill('a-second-password');
  for (const label of ['New password', 'New password again'])
    await page.getByLabel(label, { exact: true }).fill('a-third-password');
  await click(page, 'Change password');
  await shows(page, 'has been changed');
  await Client.logIn(server.url, { username: 'clerk', password: 'a-third-password', tenant: admin.tenant.name });
  await click(page, 'clerk');
  await page.getByRole('menuitem', { name: 'Log out' }).click();
  await shows(page, 'Log in to Millrace');
});
