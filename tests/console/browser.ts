import { accessSync, constants, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium-headless-shell', 'chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

function isProgram(file) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The setting, else a browser on the PATH, else the Linux build that a development dependency ships. */
async function browserFile() {
  const onPath = NAMES.flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)));
  return (
    process.env.CHROMIUM_BIN || onPath.find(isProgram) || (await import('@sparticuz/chromium')).default.executablePath()
  );
}

export async function launchBrowser() {
  // A test's pages are gone before optimised code has paid for itself.
  const args = ['--disable-gpu', '--disable-quic', '--js-flags=--no-maglev --no-turbofan'];
  return chromium.launch({ executablePath: await browserFile(), args });
}

/** A page that is logged in as this client, if it has a token. `errors` gathers what the browser's console reports. */
export async function openPage(browser, { url, token }, options = {}) {
  const localStorage = token ? [{ name: 'millrace.token', value: token }] : [];
  const context = await browser.newContext({
    baseURL: url,
    viewport: { width: 1280, height: 800 },
    reducedMotion: 'reduce',
    storageState: { cookies: [], origins: [{ origin: url, localStorage }] },
    ...options,
  });
  context.setDefaultTimeout(Number(process.env.BROWSER_PATIENCE ?? 30_000));
  const errors = [];
  context.on('weberror', (error) => errors.push(String(error.error().stack)));
  context.on('console', (message) => {
    // Chromium reports each refusal that the page then shows to its user.
    if (message.type() === 'error' && !/status of 4\d\d/.test(message.text())) errors.push(message.text());
  });
  return { page: await context.newPage(), errors };
}

/** Only where SCREENSHOTS names a folder. */
export async function saveScreenshot(page, name) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true, caret: 'initial' });
}

/** Waits until nothing is loading, and gives axe's serious findings. */
export async function inspect(page, name) {
  await page.waitForFunction(
    () =>
      document.querySelector('main') &&
      !document.querySelector('[role=status][aria-label^=Loading], .ant-spin-spinning'),
  );
  await saveScreenshot(page, name);
  if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(AXE);
  const violations = await page.evaluate(
    async () => (await window.axe.run({ resultTypes: ['violations'], preload: false, selectors: false })).violations,
  );
  const findings = violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) =>
      nodes.slice(0, 3).map(({ html, failureSummary }) => `${id}: ${html.slice(0, 200)} ${failureSummary}`),
    );
  const isTooWide = await page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
  return isTooWide ? [...findings, 'The page is wider than the window.'] : findings;
}
