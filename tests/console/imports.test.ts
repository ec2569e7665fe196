import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { closeGate } from '../imports/gate.ts';
import { stockTenant } from '../imports/stock.ts';
import { Client } from '../support/client.ts';
import { manyRows } from '../support/models.ts';
import { browserForFile, choose, click, expectSound, PHONE_IN_THE_DARK, shows } from './pages.ts';

const [open, admin] = await Promise.all([browserForFile(), stockTenant()]);

const pick = (page, name, text) =>
  page.locator('input[type=file]').setInputFiles({ name, mimeType: 'text/csv', buffer: Buffer.from(text) });
const items = () => admin.by('Item', 'sku');

async function expectSoundOnPhoneToo(page, name) {
  await page.evaluate(() => scrollTo(0, 0));
  await expectSound(page, name);
  const wide = page.viewportSize();
  await page.setViewportSize(PHONE_IN_THE_DARK.viewport);
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.getByRole('button', { name: 'Use light colours' }).waitFor();
  await page.getByRole('button', { name: 'Menu' }).waitFor();
  await expectSound(page, `${name}-phone`);
  await page.setViewportSize(wide);
  await page.emulateMedia({ colorScheme: 'light' });
}

test('a clean file is imported with one more click, and can be undone', async () => {
  const page = await open(admin, '/import');
  await shows(page, 'Your latest imports');
  await expectSound(page, 'import-start');
  await pick(page, 'Item_may.csv', 'sku,qty\nC1,1\nC2,2\n');
  await click(page, 'Import');
  await click(page, 'Undo');
  expect(await items()).toMatchObject({ C1: { qty: 1 }, C2: { qty: 2 } });
  await click(page, 'Undo the import');
  await shows(page, 'Undoes import');
  await shows(page, 'Succeeded');
  expect((await items()).C1).toBeUndefined();
});

test('corrections outlast the page, and the preview shows what they would do', async () => {
  await admin.mustLoad('Item', 'sku,name,price\nM1,Old beans,1.5\n');
  const page = await open(admin, '/import');
  await pick(
    page,
    'supplier.csv',
    'Article;Name(*);Prices;Area;Day\nM1;<b>Beans</b>;2,50;N;03/04/2024\nM2;Tea;4,00;S;05/04/2024\n',
  );
  await choose(page, 'Model', 'Item');
  await shows(page, 'Guess');
  await choose(page, 'Quote in a cell', 'Backslash (\\")');
  await choose(page, 'Date order', 'Month first');
  await page.getByRole('combobox', { name: 'Time zone' }).fill('tokyo');
  await page.getByRole('option', { name: 'Asia/Tokyo' }).click();
  await choose(page, 'Field for Article', 'sku');
  await choose(page, 'Field for Area', 'region');
  await choose(page, 'Look up Area by', 'code');
  await page.getByLabel('Key: Name(*)').uncheck();
  await page.getByLabel('Key: Article').check();
  await expectSoundOnPhoneToo(page, 'import-mapping');
  await page.reload();
  await click(page, 'Preview');
  await page.locator('ins', { hasText: '<b>Beans</b>' }).waitFor();
  await expectSound(page, 'import-preview');
  expect((await items()).M2).toBeUndefined();
  await click(page, 'Import');
  await shows(page, 'Follows preview');
  await shows(page, 'Succeeded');
  expect(await items()).toMatchObject({
    M1: { name: '<b>Beans</b>', day: '2024-03-04' },
    M2: { region: { label: 'South' } },
  });
  expect((await admin.get('/api/imports')).items[0].options).toMatchObject({
    timeZone: 'Asia/Tokyo',
    escape: 'backslash',
  });
  await page.getByRole('link', { name: 'Import', exact: true }).click();
  await shows(page, 'Drop a file here');
});

test('problems are filtered by cause, mended and retried', async () => {
  const job = await admin.load(
    'Item',
    'sku(*),name,qty,region\nP1,Beans,many,North\nP2,Tea,2,Nord\nP3,Cocoa,3,Nord\nP4,Mate,4,South\n',
  );
  const page = await open(admin, `/imports/${job.id}`);
  const [saved] = await Promise.all([page.waitForEvent('download'), click(page, 'Download failed rows')]);
  expect(readFileSync(await saved.path(), 'utf8')).toContain('P1,Beans,many');
  await click(page, /2 rows: no Region/);
  await page.locator('[role=grid][aria-rowcount="3"]').waitFor();
  await click(page, 'Replace in all rows');
  await page.getByLabel('New value').fill('North');
  await page.keyboard.press('Enter');
  await click(page, /2 rows: no Region/);
  await page.locator('[role=grid][aria-rowcount="4"]').focus();
  for (const key of ['ArrowRight', 'ArrowLeft', 'Enter', '7', 'Enter', 'Enter', '8', 'Escape'])
    await page.keyboard.press(key);
  await page.reload();
  await shows(page, 'Was many');
  await expectSoundOnPhoneToo(page, 'import-problems');
  await click(page, 'Retry 3 rows');
  await shows(page, 'Succeeded');
  expect(await items()).toMatchObject({ P1: { qty: 7 }, P2: { region: { label: 'North' } }, P3: { qty: 3 } });
});

test('typing edits a clicked cell, extra cells can be dropped, and an undo says that the retry stays', async () => {
  const job = await admin.load('Item', 'sku(*),qty\nT1,many\nT2,2,extra\nT3,3\n');
  const page = await open(admin, `/imports/${job.id}`);
  await page.getByRole('gridcell', { name: /^many/ }).click();
  await page.keyboard.type('41\n');
  await page.getByRole('gridcell', { name: 'T2' }).click();
  await click(page, 'Drop the extra cells');
  await click(page, 'Retry 2 rows');
  await shows(page, 'Succeeded');
  expect(await items()).toMatchObject({ T1: { qty: 41 }, T2: { qty: 2 } });
  await page.goBack();
  await shows(page, 'Retried in import');
  await click(page, 'Undo');
  await shows(page, 'What its retries wrote stays');
  await page.goto('/jobs');
  await shows(page, `Retry ${job.id + 1}`);
  await expectSound(page, 'import-list');
});

test('a running import shows its pace, and pauses, resumes and cancels', async () => {
  const gate = await closeGate(admin);
  const job = await admin.submit(
    'Item',
    manyRows('qty', 20_000, (n) => n),
  );
  const page = await open(admin, `/imports/${job.id}`);
  await shows(page, '0 of 20,000 rows');
  await gate.passOneBatch();
  await shows(page, /rows a second · about .* left/);
  await expectSound(page, 'import-running');
  await click(page, 'Pause');
  await click(page, 'Resume');
  await shows(page, 'Running');
  await click(page, 'Cancel');
  await click(page, 'Stop');
  await shows(page, 'Cancelled');
  await gate.open();
  expect((await admin.ended(job)).log.join()).toMatch(/Paused.*Resumed.*Cancelled/);
});

test('the grid holds and fetches only what is in view of 100,000 rows', async () => {
  const job = await admin.load('Item', 'sku,name,qty\nG,Beans,many\n');
  await admin.sql(`insert into _import_rows select import, family, n, n + 1, outcome, content, problems, open
    from _import_rows, generate_series(2, 100000) n where import = ${job.id}`);
  await admin.sql(`update "ImportRecord" set total = 100000, failed = 100000, open = 100000 where id = ${job.id}`);
  const page = await open(admin, `/imports/${job.id}`);
  const asked = [];
  page.on('request', (request) => request.url().includes('/rows?') && asked.push(request.url()));
  const grid = page.getByRole('grid');
  await grid.press('Control+End');
  await shows(page, 'Row 100,000, line 100,001');
  await page.evaluate(() => scrollTo(0, 0));
  await expectSound(page, 'import-many-problems');
  await grid.evaluate((element) => element.scrollTo(0, element.scrollHeight / 2));
  await grid.getByRole('rowheader', { name: '50,003' }).waitFor();
  expect(await grid.getByRole('row').count()).toBeLessThan(25);
  expect(asked.length).toBeLessThan(7);
});

test('no copy is kept of a file with passwords, nor of any file after logout', async () => {
  const { token } = await admin.post('/api/tokens', { name: 'browser' });
  const page = await open(new Client(admin.url, token), '/import?model=User');
  const keptCount = () =>
    page.evaluate(
      () =>
        new Promise((resolve) => {
          indexedDB.open('millrace.imports').onsuccess = ({ target }) => {
            target.result.transaction('drafts').objectStore('drafts').count().onsuccess = (event) =>
              resolve(event.target.result);
          };
        }),
    );
  const [template] = await Promise.all([page.waitForEvent('download'), click(page, 'CSV template')]);
  expect(readFileSync(await template.path(), 'utf8')).toMatch(/username/i);
  await pick(page, 'people.csv', 'username,password\nnew,a-long-enough-password\n');
  await shows(page, 'keeps no copy');
  expect(await keptCount()).toBe(0);
  await click(page, 'Preview');
  await shows(page, 'The upload was not kept');
  await page.getByRole('link', { name: 'Import', exact: true }).click();
  await pick(page, 'Item.csv', '');
  await page.getByRole('alert').getByText(/empty/).waitFor();
  await click(page, 'Discard');
  const dataTransfer = await page.evaluateHandle(() => {
    const dragged = new DataTransfer();
    dragged.items.add(new File(['extInfo\n{}\n'], 'DomainClass.csv'));
    return dragged;
  });
  await page.getByText('Drop a file here').dispatchEvent('drop', { dataTransfer });
  await shows(page, 'Required, but no column fills it');
  await expect.poll(keptCount).toBe(2);
  await click(page, 'admin');
  await page.getByRole('menuitem', { name: 'Log out' }).click();
  await expect.poll(keptCount).toBe(0);
});
