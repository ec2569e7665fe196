import { expect, test } from 'vitest';
import { addDashboard } from '../dashboards/dashboards.ts';
import { EVERY_WIDGET, MODELS, SALES } from '../dashboards/every-widget.ts';
import { newTenant } from '../support/tenant.ts';
import { saveScreenshot } from './browser.ts';
import { browserForFile, choose, click, expectSound, PHONE_IN_THE_DARK, shows } from './pages.ts';

const [open, admin] = await Promise.all([browserForFile(), newTenant(MODELS)]);
await admin.mustLoad('Shop', 'name\nQuay\nMarket\n');
await admin.mustLoad('Sale', SALES);

const widget = (page, name) => page.getByRole('region', { name, exact: true });
const menuItem = (page, name) => page.getByRole('menuitem', { name, exact: true }).filter({ visible: true }).click();

async function fromMenu(page, name, item) {
  await click(page, `Menu of ${name}`);
  await menuItem(page, item);
}

/** Typing over highlighted code makes Chromium write an inline style, which the policy reports. */
async function write(place, name, text) {
  const editor = place.getByRole('textbox', { name });
  await editor.press('ControlOrMeta+a');
  await editor.press('Backspace');
  await editor.fill(text);
}

/** Opens a view whose canvases keep the texts that are painted on them. */
async function openWithPainting(client, path, options) {
  const page = await open(client, '/healthz', options);
  await page.addInitScript(() => {
    const { fillText } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
      this.canvas.texts = [...(this.canvas.texts ?? []), String(text)];
      fillText.call(this, text, ...rest);
    };
  });
  await page.goto(path);
  return page;
}

const paintedTexts = (place) => place.locator('canvas').evaluate((canvas) => canvas.texts ?? []);

/** How much of a canvas's width is in colour, from 0 to 1. */
const colouredShare = (place) =>
  place.locator('canvas').evaluate((canvas) => {
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    const columns = new Set();
    for (let at = 0; at < data.length; at += 4) if (data[at + 2] - data[at] > 60) columns.add((at / 4) % canvas.width);
    return columns.size / canvas.width;
  });

async function tooltipAt(place, across, down) {
  const canvas = place.locator('canvas');
  const { width, height } = await canvas.boundingBox();
  const tooltip = place.locator('.g2-tooltip').filter({ visible: true });
  await expect
    .poll(async () => {
      await canvas.hover({ position: { x: width * across + Math.random() * 4, y: height * down }, force: true });
      return tooltip.count();
    })
    .toBe(1);
  return (await tooltip.innerText()).replace(/\s+/g, ' ');
}

test('an administrator makes, edits and deletes a dashboard and its widget in the page', async () => {
  const page = await open(admin, '/');
  const dialog = page.getByRole('dialog');
  const save = async () => {
    await click(dialog, 'Save');
    await dialog.waitFor({ state: 'detached' });
  };
  await page.getByRole('link', { name: 'Create a dashboard' }).click();
  await click(page, 'New dashboard');
  await dialog.getByLabel('Name').fill('Mine');
  await save();
  await shows(page, 'This dashboard has no widgets');

  await click(page, 'Add widget');
  await dialog.getByLabel('Name').fill('Count');
  await choose(page, 'Type', 'Statistic');
  await write(dialog, 'Options', '{"position": {"col": 30}}');
  await click(dialog, 'Save');
  await shows(dialog, 'columns from 1 to 24');
  await expectSound(page, 'dashboard new widget');
  await write(dialog, 'Options', '{"config": {"suffix": "sales"}}');
  await save();
  await shows(widget(page, 'Count'), 'Nothing to show');

  for (const [model, shown] of Object.entries({ Sale: '4sales', Shop: '2sales' })) {
    await fromMenu(page, 'Count', 'Edit core logic');
    await write(dialog, 'Code', `return { value: await application.records.count('${model}') }`);
    await save();
    await shows(widget(page, 'Count'), shown);
  }
  await fromMenu(page, 'Count', 'Edit settings');
  await dialog.getByLabel('Label').fill('Shops');
  await save();

  await admin.create('Shop', { name: 'Third' });
  await fromMenu(page, 'Shops', 'Refresh');
  await shows(widget(page, 'Shops'), '3sales');

  await click(page, 'Dashboard menu');
  await menuItem(page, 'Edit dashboard');
  await dialog.getByLabel('Label').fill('Live');
  await write(dialog, 'Settings', '{"refreshInterval": 1}');
  await save();
  await page.getByRole('heading', { name: 'Live' }).waitFor();
  // The save's own reading may still see the first of these.
  for (const count of [4, 5]) {
    await admin.create('Shop', { name: `Shop ${count}` });
    await shows(widget(page, 'Shops'), `${count}sales`);
  }

  await fromMenu(page, 'Shops', 'Delete');
  await click(dialog, 'Delete it');
  await shows(page, 'This dashboard has no widgets');
  await click(page, 'Dashboard menu');
  await menuItem(page, 'Delete dashboard');
  await click(dialog, 'Delete it');
  await shows(page, 'There is no dashboard for you yet.');
  expect(await admin.count('DynamicForm')).toBe(0);
});

test('the home page draws every type of widget from records, on the grid, enlarged and on a phone', async () => {
  await addDashboard(admin, { name: 'Every widget' }, EVERY_WIDGET);
  const page = await openWithPainting(admin, '/');
  const of = (type) => widget(page, type);
  await expect.poll(() => page.locator('.widget canvas').count(), { timeout: 30_000 }).toBe(15);
  await expectSound(page, 'dashboard every widget');

  const TEXTS = {
    STATISTIC: /Sold£2,100\.50/,
    COUNTDOWN: /Next payment3d 11:5\d:\d\d/,
    MARKDOWN: /4 sales, in the list.*Apr900\.00/s,
    HTML: /Our font-style: Quay/,
    DATATABLE: /Sale MonthShopAmountPaidJanQuay300\.50Yes.*AprMarket900\.00No/,
    PIE_CHART: /Total2100\.5/,
    GAUGE_CHART: /75%/,
    LIQUID_CHART: /75%/,
    RING_PROGRESS_CHART: /75%/,
  };
  for (const [type, text] of Object.entries(TEXTS)) expect(await of(type).textContent()).toMatch(text);
  await of('STATISTIC').getByRole('img', { name: 'Up' }).waitFor();
  const styleOfQuay = (bold) => [getComputedStyle(bold).fontSize, getComputedStyle(bold).fontStyle];
  expect(await of('HTML').locator('b').evaluate(styleOfQuay)).toEqual(['18px', 'italic']);

  // No amount is 0, so a 0 on an axis shows that decimals were taken as numbers.
  const PAINTED = {
    LINE_CHART: ['Jan', 'Apr', '0'],
    AREA_CHART: ['Jan', 'Apr', '0'],
    COLUMN_CHART: ['Jan', 'Apr', '0'],
    BAR_CHART: ['Apr', 'Quay', 'Market', '0'],
    PIE_CHART: ['Jan', '300.5'],
    HISTOGRAM: ['1200', '2'],
    BI_DIRECTION_BAR: ['Feb', 'amount', 'tax'],
    BULLET_CHART: ['Year', '2100.5'],
  };
  for (const [type, texts] of Object.entries(PAINTED))
    expect(await paintedTexts(of(type)), type).toEqual(expect.arrayContaining(texts));
  expect(await colouredShare(of('PROGRESS_CHART'))).toBeCloseTo(0.75, 1);
  for (const type of ['TINY_AREA_CHART', 'TINY_LINE_CHART', 'TINY_COLUMN_CHART'])
    expect(await tooltipAt(of(type), 0.9, 0.6), type).toBe('900');

  const [first, fourth, fifth, whole] = await Promise.all(
    ['STATISTIC', 'HTML', 'LINE_CHART', 'DATATABLE'].map((type) => of(type).boundingBox()),
  );
  expect([fourth.y, fourth.height]).toEqual([first.y, first.height]);
  expect(fourth.x + fourth.width).toBeCloseTo(whole.x + whole.width, 0);
  expect(fifth.x).toBe(first.x);
  expect((fifth.width + 16) / (whole.width + 16)).toBeCloseTo(8 / 24, 2);

  await fromMenu(page, 'COLUMN_CHART', 'Enlarge');
  const large = page.getByRole('dialog');
  await expect.poll(() => large.locator('canvas').evaluate(({ clientWidth }) => clientWidth)).toBeGreaterThan(1000);
  expect(await tooltipAt(large, 0.87, 0.5)).toMatch(/Apr.*amount.*900/s);
  await saveScreenshot(page, 'dashboard enlarged');
  await click(large, 'Close');

  await page.emulateMedia({ colorScheme: PHONE_IN_THE_DARK.colorScheme });
  await page.getByRole('button', { name: 'Use light colours' }).waitFor();
  await saveScreenshot(page, 'dashboard every widget dark');
  await page.setViewportSize(PHONE_IN_THE_DARK.viewport);
  await expect.poll(async () => (await of('LINE_CHART').locator('canvas').boundingBox()).width).toBeGreaterThan(320);
  await expectSound(page, 'dashboard every widget phone');
});

test('hostile text stays text, no widget leaves its box, and failing ones leave the rest alone', async () => {
  const HOSTILE = '<i id=evil>x</i>';
  const COVER = 'position: fixed; inset: 0; z-index: 9999; background: red';
  const given = (type, config) => ({ type, options: { position: { col: 8 }, config } });
  const data = [{ name: HOSTILE, value: 1 }];
  const annotations = [{ type: 'html', position: ['10%', '10%'], html: HOSTILE }];
  await admin.create('DynamicForm', { name: 'Calm', type: 'DASHBOARD' });
  await addDashboard(
    admin,
    { name: 'Rough' },
    {
      column: given('COLUMN_CHART', {
        ...{ data, xField: 'name', yField: 'value', seriesField: 'name', annotations },
        ...{ renderer: 'svg', tooltip: { container: 'root' } },
      }),
      pie: given('PIE_CHART', {
        ...{ data, angleField: 'value', colorField: 'name', innerRadius: 0.5, legend: false },
        ...{ statistic: { content: { content: HOSTILE } }, interactions: [{ type: 'pie-statistic-active' }] },
      }),
      table: given('DATATABLE', { data: [{ [HOSTILE]: { label: HOSTILE, link: 'javascript:alert(1)' } }] }),
      markdown: given('MARKDOWN', { data: `${HOSTILE} [go](javascript:alert(1)) ![far](https://far.example/a.png)` }),
      html: given('HTML', {
        data: `<style>main { display: none }</style><script>alert(1)</script><form><input></form>
          <img src="https://far.example/a.png" alt="far" onerror="alert(1)"><a href="javascript:alert(1)">go</a>
          <div popover style="${COVER}"></div>`,
      }),
      cover: given('STATISTIC', { value: 1, style: { position: 'fixed', inset: 0, zIndex: 9999, length: 1 } }),
      throws: { code: 'throw new Error("internal detail")' },
      axisless: given('LINE_CHART', { data }),
      misnamed: given('LINE_CHART', { data, xField: 'nope', yField: 'nope' }),
      rounded: given('STATISTIC', { value: '1234.567', precision: 2 }),
      shapeless: given('TINY_LINE_CHART', { data: 'many' }),
    },
  );
  const page = await openWithPainting(await admin.newUser('viewer'), '/dashboards/Rough');
  const of = (name) => widget(page, name);
  await shows(of('throws'), 'An administrator can find out why.');
  await shows(of('axisless'), 'needs xField and yField');
  await shows(of('misnamed'), 'which its data does not have');
  await shows(of('rounded'), '1,234.57');
  await shows(of('shapeless'), 'Its data must be a list.');
  for (const name of ['column', 'pie', 'table', 'markdown']) await shows(of(name), HOSTILE);
  await shows(of('html'), 'far');
  expect(await paintedTexts(of('column'))).toContain(HOSTILE);
  expect(await tooltipAt(of('column'), 0.53, 0.5)).toBe(`${HOSTILE} ${HOSTILE}: 1`);
  await of('pie')
    .locator('canvas')
    .hover({ position: { x: 70, y: 130 } });
  await expect.poll(() => of('pie').locator('.g2-html-annotation').first().innerText()).toBe(HOSTILE);
  await saveScreenshot(page, 'dashboard rough');
  const forbidden = '#evil, .widget-body :is(script, style, form, input, img, [popover], [href^=javascript])';
  expect(await page.locator(forbidden).count()).toBe(0);
  expect(await of('html').textContent()).not.toMatch(/display|alert/);

  // A click fails where something lies over its target.
  await click(page, 'Menu of cover');
  expect(await page.getByRole('menu').last().getByRole('menuitem').allTextContents()).toEqual(['Refresh', 'Enlarge']);
  expect(await page.getByRole('button', { name: 'Add widget' }).count()).toBe(0);
  await page.getByRole('navigation', { name: 'Dashboards' }).getByRole('link', { name: 'Calm' }).click();
  await page.getByRole('heading', { name: 'Calm' }).waitFor();
});
