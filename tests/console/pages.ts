import { afterAll, expect, onTestFinished } from 'vitest';
import { inspect, launchBrowser, openPage, saveScreenshot } from './browser.ts';

export const PHONE_IN_THE_DARK = { viewport: { width: 390, height: 800 }, colorScheme: 'dark' };

/** Call it at the top of a test file. The function that it gives opens a view, and fails the test on any console error. */
export async function browserForFile() {
  const browser = await launchBrowser();
  afterAll(() => browser.close());
  return async (client, path, options) => {
    const { page, errors } = await openPage(browser, client, options);
    onTestFinished(async ({ task }) => {
      if (task.result?.state === 'fail')
        await saveScreenshot(page, `failed ${task.name.replace(/\W+/g, ' ').slice(0, 30)}`);
      await page.context().close();
      expect(errors).toEqual([]);
    });
    await page.goto(path);
    return page;
  };
}

export async function expectSound(page, name) {
  expect(await inspect(page, name)).toEqual([]);
}

/** Waits until this text is on the screen. */
export function shows(place, text) {
  return place.getByText(text).filter({ visible: true }).first().waitFor();
}

export function click(place, name) {
  return place.getByRole('button', { name, exact: typeof name === 'string' }).click();
}

/** Picks from the list of a labelled select. */
export async function choose(page, label, option) {
  await page.getByRole('combobox', { name: label }).click();
  await page.getByRole('option', { name: option, exact: true }).filter({ visible: true }).click();
}

/** Goes to another view without loading the console again. */
export const go = (page, path) =>
  page.evaluate((to) => {
    history.pushState({}, '', to);
    dispatchEvent(new PopStateEvent('popstate'));
  }, path);
