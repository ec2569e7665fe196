import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser, openPage, saveScreenshot } from '../console/browser.ts';
import { newTenant, server } from '../support/tenant.ts';

test('the page takes a token and tries a route, under a strict policy and with no other host', async () => {
  const [admin, browser] = await Promise.all([newTenant(), launchBrowser()]);
  onTestFinished(() => browser.close());
  const { page, errors } = await openPage(browser, { url: server.url });
  const origins = new Set();
  page.on('request', (request) => origins.add(new URL(request.url()).origin));

  const policy = (await page.goto('/api/docs')).headers()['content-security-policy'];
  expect(policy).toContain("default-src 'none'");
  expect(policy).not.toMatch(/unsafe|http|\*/);

  await page.locator('button.authorize').click();
  await page.getByLabel('auth-bearer-value').fill(admin.token);
  await page.getByLabel('Apply credentials').click();
  await page.locator('.btn-done').click();
  await page.locator('#operations-tag-Access').click();
  const operation = page.locator('#operations-Access-getCaller');
  await operation.getByText('/api/me').click();
  await operation.locator('button.execute').click();
  await operation.locator('.live-responses-table').getByText(admin.tenant.name).first().waitFor();
  await saveScreenshot(page, 'api-docs');

  expect(errors).toEqual([]);
  expect([...origins]).toEqual([server.url]);
});
