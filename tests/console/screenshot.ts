import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '../support/client.ts';
import { ADMIN_PASSWORD, ROOT, scratchFolder, startRole } from '../support/process.ts';
import { inspect, launchBrowser, openPage } from './browser.ts';

const FILE = 'Order_april.csv';

const server = await startRole('serve', scratchFolder(), { cwd: ROOT });
const browser = await launchBrowser();
try {
  const admin = await Client.logIn(server.url, { username: 'admin', password: ADMIN_PASSWORD });
  const job = await admin.load('Order', readFileSync(join(ROOT, 'seeds/samples', FILE)), { fileName: FILE });
  const { page } = await openPage(browser, admin, { viewport: { width: 1280, height: 860 } });
  await page.goto(`/imports/${job.id}`);
  await page.getByText('2025-04-31').last().waitFor();
  await inspect(page, 'readme');
  await page.screenshot({ path: join(ROOT, 'docs/console.png') });
} finally {
  await browser.close();
  await server.stop();
  rmSync(server.dataDir, { recursive: true, force: true });
}
