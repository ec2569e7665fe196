import { stringify } from 'csv-stringify/sync';
import { expect, test } from 'vitest';
import { DISPLAY_TYPES, displayTypeNamed } from '../../core/forms/display-types.ts';
import { newTenant } from '../support/tenant.ts';
import { saveScreenshot } from './browser.ts';
import { browserForFile, click, expectSound, PHONE_IN_THE_DARK, shows } from './pages.ts';

const name = { type: 'STRING', label: 'Name' };
const MODELS = {
  Region: { name, parent: { type: 'DOMAIN_OBJECT', label: 'Part of', to: 'Region' } },
  Farm: { name, lots: { type: 'DOMAIN_OBJECT_LIST', label: 'Lots', to: 'Lot', mappedBy: 'farm' } },
  Lot: { name, farm: { type: 'DOMAIN_OBJECT', label: 'Farm', to: 'Farm' } },
  Blend: { name, teaser: { type: 'STRING', label: 'Teaser' } },
  Contract: { name },
};
const [open, admin] = await Promise.all([browserForFile(), newTenant(MODELS, { timeZone: 'Asia/Tokyo' })]);
const PICTURE = `<svg xmlns="http://www.w3.org/2000/svg" width="200" height="100"><script>alert(1)</script>
  <rect width="200" height="100" fill="#6f4e37"/><circle cx="100" cy="50" r="32" fill="#ecd9b0"/></svg>`;
const upload = (file, text) => admin.post(`/api/files?name=${file}`, Buffer.from(text));
const [logo, terms, invoice] = await Promise.all([
  upload('logo.svg', PICTURE),
  upload('terms.md', '## Terms\n\nPayment is due in **30 days**.'),
  upload('invoice.txt', 'x'.repeat(600)),
  admin.mustLoad('Region', 'name(*),parent.name\nAfrica,\nEthiopia,Africa\nSidama,Ethiopia\nKenya,Africa\nPeru,\n'),
  admin.mustLoad('Farm', 'name\nHighland\nRiverside\nValley\n'),
]);
await admin.mustLoad('Lot', 'name,farm.name\nH-1,Highland\nH-2,Highland\nR-1,Riverside\n');
const [regions, { Highland, Riverside, Valley }] = await Promise.all([
  admin.by('Region', 'name'),
  admin.by('Farm', 'name'),
]);

const HOSTILE = '<img src=x onerror=alert(1)>';
const LONG = '9007199254740993';
const ROASTS = { options: ['Light', 'Medium', { value: 'D', label: 'Dark' }] };
const FARMS = { to: 'Farm', multiple: true };
const farms = [Highland, Riverside];

/** By model and label: the widget, the data type, the value, what a page then shows, and the field's settings. */
// biome-ignore format: one line for each field
const FIELDS = {
  Blend: {
    Serial: ['Id', 'LONG', LONG, `#${LONG}`],
    Origin: ['String', 'STRING', HOSTILE, HOSTILE],
    Bags: ['Integer', 'INTEGER', 1234567, '1,234,567'],
    Weight: ['Decimal', 'DOUBLE', 1234.5678, '1,234.5678'],
    Price: ['Currency', 'BIG_DECIMAL', `${LONG}.1`, '€9,007,199,254,740,993.10', { currency: 'EUR' }],
    Moisture: ['Percentage', 'BIG_DECIMAL', '0.07', '7%'],
    Packed: ['Datetime', 'LOCAL_DATETIME', '2030-01-31T09:30:00', '2030-01-31 09:30:00'],
    Harvest: ['Date', 'ZONED_DATETIME', '2030-01-31T20:00:00Z', '2030-02-01'],
    Shipped: ['Zoned Datetime', 'ZONED_DATETIME', '2030-01-31T00:00:00Z', '2030-01-31 09:00:00 Asia/Tokyo'],
    Roast: ['Value select', 'ENUM', 'D', 'Dark', ROASTS],
    Offered: ['Multiple select', 'STRING', ['Light', 'D'], 'Light Dark', { ...ROASTS, multiple: true }],
    Flavours: ['Tags', 'STRING', 'cocoa, plum, jasmine', 'cocoa plum jasmine'],
    Seals: ['Tag list', 'JSON_STRING', '["Organic","Fair, and direct"]', 'Organic Fair, and direct'],
    Sellers: ['Roles', 'STRING', 'ROLE_SALES', 'ROLE_SALES'],
    Method: ['Http method', 'STRING', 'POST', 'POST'],
    Batch: ['Static field', 'STRING', 'B-7', 'B-7'],
    Pin: ['Password', 'STRING', 'hunter2', '••••••••'],
    Site: ['Url', 'STRING', 'https://example.com/blends', 'https://example.com/blends'],
    Symbol: ['Icon', 'STRING', 'CoffeeOutlined', 'CoffeeOutlined'],
    Schedule: ['Cron expression', 'STRING', '30 6 * * 1-5', '30 6 * * 1-5 At 06:30, Monday through Friday'],
    Scores: ['Series', 'STRING', '84,86.5,85,88', '84 · 86.5 · 85 · 88'],
    Sales: ['Line chart', 'JSON_STRING', '[["Jan",1200],["Feb",950],["Mar",1800],["Apr",1650],["May",2400]]', '2,400 950 Jan Mar May'],
    Story: ['Text(long string)', 'STRING', 'Grown high.\nDried slowly.', 'In short Show all', { summayField: 'teaser' }],
    Recipe: ['Markdown', 'STRING', `## Brewing\n\n- **18 g** of coffee\n- ${HOSTILE}`, `Brewing 18 g of coffee ${HOSTILE}`],
    Query: ['Code', 'STRING', "select name from lots where grade = 'AA'", /select name from lots/, { codeLanguage: 'sql', showBrief: true }],
    Formula: ['Function Editor', 'STRING', 'return weight * 2;', /function \(weight\) \{.*return weight \* 2; \}/, { parameters: ['weight'] }],
    Profile: ['JSON', 'JSON_STRING', `{"id":${LONG},"steps":[1.50,{}]}`, `{ "id": ${LONG}, "steps": [ 1.50, {} ] }`],
    Traits: ['Entity Attributes', 'JSON_STRING', `{"process":"washed","lot":${LONG},"sizes":[15,16]}`, `process washed lot ${LONG} sizes [15,16]`],
    Fault: ['Stacktrace', 'STRING', 'Error: too hot\n  at roast (drum.js:7)\n  at run (main.js:2)', 'Error: too hot 2 more lines'],
    'Script link': ['URL', 'STRING', 'javascript:alert(1)', 'javascript:alert(1)'],
    'Wrong type': ['PERCENTAGE', 'STRING', '0.5', '0.5'],
    'Wrong value': ['TAGS', 'JSON_STRING', '{"a":1}', '{ "a": 1 }'],
    'No such widget': ['Dial', 'BOOLEAN', true, 'Yes'],
  },
  Contract: {
    Supplier: ['Object', 'OBJECT', Highland, 'Highland', { to: 'Farm', hasDetailPanel: true, defaultOptionsCondition: { name: { matchMode: '!=', value: 'Valley' } } }],
    Reserves: ['OBJECT_MULTIPLE_SELECTION', 'OBJECT', farms, 'Highland Riverside', { ...FARMS, disableObjectSearch: true }],
    Area: ['Tree select', 'OBJECT', regions.Sidama, 'Africa / Ethiopia / Sidama', { to: 'Region' }],
    Visited: ['Array', 'OBJECT', farms, '2 records', FARMS],
    Audited: ['Array Inline', 'OBJECT', farms, /Highland.*Riverside/, FARMS],
    Certified: ['Array with details', 'OBJECT', farms, /Highland.*Riverside/, FARMS],
    Members: ['Sub table', 'OBJECT', farms, /Highland.*Riverside/, FARMS],
    Harvests: ['Grouped grand child', 'OBJECT', farms, 'Highland 2 records H-1 H-2 Riverside 1 record R-1', FARMS],
    Sampled: ['Object ids', 'STRING', '1,3', '#1 · #3', { model: 'Lot' }],
    Changed: ['Updated ids', 'JSON_STRING', '[1,2,3,7]', '4 records: #1–#3 · #7'],
    Invoice: ['Single file', 'FILE', invoice, 'invoice.txt', { accept: '.txt', maxSizeMB: 0.001, hasDetailPanel: true }],
    Annexes: [null, 'FILE', [invoice], 'invoice.txt', { multiple: true, maxCount: 2, totalMaxSizeMB: 0.001 }],
    Logo: ['Single image', 'FILE', logo, 'logo.svg'],
    Terms: ['Document', 'FILE', terms, 'Terms Payment is due in 30 days. terms.md'],
    Discussion: ['Comments', 'STRING', null, /^admin \d{4}-.* Signed today\./],
  },
};

const all = Object.entries(FIELDS).flatMap(([model, fields]) =>
  Object.entries(fields).map(([label, [widget, type, value, , settings = {}]]) => ({
    model,
    label,
    widget,
    type,
    value,
    settings,
  })),
);
await admin.mustLoad(
  'DynamicFieldDefinition',
  stringify([
    ['name', 'fieldType', 'optionsJson', 'referenceClazz.shortName'],
    ...all.map(({ label, type, settings }) => [label, type, JSON.stringify(settings.options), settings.to]),
  ]),
);
await admin.mustLoad(
  'DynamicFieldInstance',
  stringify([
    ['dynamicField.name', 'objectType.shortName', 'displayComponentType', 'displaySequence', 'multiple', 'extInfo'],
    ...all.map(({ label, model, widget, settings: { options, to, multiple, ...extInfo } }, place) => [
      label,
      model,
      widget,
      place,
      multiple ? 'Y' : 'N',
      JSON.stringify(extInfo),
    ]),
  ]),
);

function newRecord(model, own) {
  const values = all.filter((field) => field.model === model).map(({ label, value }) => [`df_${label}`, value]);
  return admin.create(model, { ...own, ...Object.fromEntries(values) });
}
const blend = await newRecord('Blend', { name: 'Morning', teaser: 'In short' });
const contract = await newRecord('Contract', { name: 'Supply' });
await admin.post(`/api/records/Contract/${contract.id}/comments`, { text: 'Signed today.' });

const valueAt = (page, label) => page.locator(`dt:text-is("${label}") + dd`).first();
const itemAt = (page, label) => page.locator('.ant-form-item', { has: page.locator(`label:text-is("${label}")`) });
const inputAt = (page, label) => page.getByLabel(label, { exact: true });
const offered = (page) => page.getByRole('option').filter({ visible: true }).allTextContents();
const textFile = (name, size) => ({ name, mimeType: 'text/plain', buffer: Buffer.alloc(size, 'x') });

async function expectValues(page, model) {
  const entries = Object.entries(FIELDS[model]);
  const wanted = entries.map(([label, [, , , text]]) => [
    label,
    text instanceof RegExp ? expect.stringMatching(text) : text,
  ]);
  const read = () =>
    page.locator('dt').evaluateAll((terms) =>
      Object.fromEntries(
        // biome-ignore lint/performance/useDomNodeTextContent: what is on the screen is what counts
        terms.reverse().map((dt) => [dt.textContent, dt.nextElementSibling.innerText.replace(/\s+/g, ' ').trim()]),
      ),
    );
  await valueAt(page, entries[0][0]).waitFor();
  await expect.poll(read, { timeout: 20_000 }).toMatchObject(Object.fromEntries(wanted));
}

/** Checks the page on a phone in the dark, where contrast and width go wrong first, without loading it again. */
async function expectSoundOnPhone(page, name) {
  await page.evaluate(() => scrollTo(0, 0));
  await saveScreenshot(page, name);
  const viewport = page.viewportSize();
  await page.setViewportSize(PHONE_IN_THE_DARK.viewport);
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.locator('html[data-scheme=dark]').waitFor();
  await expectSound(page, `${name}-phone`);
  await page.setViewportSize(viewport);
  await page.emulateMedia({ colorScheme: 'light' });
}

async function expectPanel(page, opener, text) {
  await page.getByRole('button', { name: opener, exact: true }).first().click();
  await shows(page.getByRole('dialog'), text);
  await saveScreenshot(page, `widgets-panel-${opener.replace(/\W+/g, '-')}`);
  await page.keyboard.press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'hidden' });
}

/** Saves the form, and gives the dynamic fields that this changed. */
async function saved(page, model, before) {
  await click(page, 'Save');
  await page.waitForURL(/\/\d+$/);
  const after = Object.entries(await admin.get(`/api/records/${model}/${before.id}`));
  const changed = after.filter(
    ([key, value]) => key.startsWith('df_') && JSON.stringify(value) !== JSON.stringify(before[key]),
  );
  return Object.fromEntries(changed.map(([key, value]) => [key.slice(3), value]));
}

test('the fields of these tests name every widget', () => {
  expect(DISPLAY_TYPES).toHaveLength(43);
  expect(all.map(({ widget }) => displayTypeNamed(widget))).toEqual(expect.arrayContaining([...DISPLAY_TYPES]));
});

test('values are shown briefly and in full with all their digits, and text stays text', async () => {
  const page = await open(admin, '/records/Blend');
  for (const text of ['€9,007,199,254,740,993.10', '1 more', 'Brewing', 'process: washed', 'Error: too hot'])
    await shows(page.locator('tbody'), text);
  await saveScreenshot(page, 'widgets-list');
  await expectPanel(page, 'select name from lot…', "'AA'");
  await page.getByRole('link', { name: 'Morning' }).click();
  await expectValues(page, 'Blend');
  expect(await valueAt(page, 'Site').getByRole('link').getAttribute('href')).toBe('https://example.com/blends');
  expect(await valueAt(page, 'Script link').getByRole('link').count()).toBe(0);
  await valueAt(page, 'Query').locator('.cm-line span', { hasText: 'select' }).waitFor();
  await click(page, 'Show all');
  await shows(page, 'Dried slowly.');
  await page.getByText('2 more lines').click();
  await shows(page, 'drum.js:7');
  await expectSound(page, 'widgets-values');
  await expectSoundOnPhone(page, 'widgets-values');
});

test('inputs write values back in the form that their fields hold, and change nothing else', async () => {
  const page = await open(admin, `/records/Blend/${blend.id}/edit`);
  expect(await inputAt(page, 'Moisture').inputValue()).toBe('7');
  await inputAt(page, 'Moisture').fill('12,5');
  await click(page, 'Save');
  await shows(itemAt(page, 'Moisture'), 'is not a number');
  await inputAt(page, 'Moisture').clear();
  await inputAt(page, 'Moisture').pressSequentially('1.15');
  const texts = {
    Price: `${LONG}.25`,
    Shipped: '2030-03-01T09:00',
    Schedule: '0 12 1 * *',
    Recipe: '**Stir**',
    'Wrong type': '0.75',
    'Value of attribute 1': '42',
    'Value of attribute 3': '[17]',
  };
  for (const [label, text] of Object.entries(texts)) await inputAt(page, label).fill(text);
  const picks = {
    Flavours: 'honey',
    Seals: 'Bird, friendly',
    Sellers: 'ROLE_ADMIN',
    Offered: 'Medium',
    Roast: 'Light',
    Method: 'PATCH',
    Symbol: 'rocket out',
  };
  for (const [label, text] of Object.entries(picks)) {
    await inputAt(page, label).fill(text);
    await page
      .locator('.ant-select-item-option-active')
      .filter({ visible: true, hasText: text.replace(' out', '') })
      .waitFor();
    await page.keyboard.press('Enter');
    await page.keyboard.press('Escape');
  }
  await inputAt(page, 'Story').fill('One');
  await page.keyboard.type('\nTwo');
  await inputAt(page, 'Formula').press('End');
  await page.keyboard.type(' }');
  await click(page, 'Add an attribute');
  await page.keyboard.type('grade');
  await page.keyboard.press('Tab');
  await page.keyboard.type('AA');
  await click(page, 'Preview');
  await itemAt(page, 'Recipe').locator('strong', { hasText: 'Stir' }).waitFor();
  await shows(page, 'At 12:00, on day 1 of the month');
  await shows(page, 'Check the syntax near line 1.');
  expect(await itemAt(page, 'Batch').getByRole('textbox').count()).toBe(0);
  await expectSoundOnPhone(page, 'widgets-inputs');
  expect(await saved(page, 'Blend', blend)).toEqual({
    Price: `${LONG}.25`,
    Moisture: '0.0115',
    Shipped: '2030-03-01T00:00:00Z',
    Roast: 'Light',
    Offered: ['Light', 'D', 'Medium'],
    Flavours: 'cocoa,plum,jasmine,honey',
    Seals: '["Organic","Fair, and direct","Bird, friendly"]',
    Sellers: 'ROLE_SALES,ROLE_ADMIN',
    Method: 'PATCH',
    Symbol: 'RocketOutlined',
    Schedule: '0 12 1 * *',
    Story: 'One\nTwo',
    Recipe: '**Stir**',
    Formula: 'return weight * 2; }',
    Traits: `{"process":"42","lot":${LONG},"sizes":[17],"grade":"AA"}`,
    'Wrong type': '0.75',
  });
});

test('references, files and comments are shown in place and in panels', async () => {
  const page = await open(admin, '/records/Contract');
  await expectPanel(page, 'Comments', 'Signed today.');
  await page.getByRole('link', { name: 'Supply' }).click();
  await expectValues(page, 'Contract');
  expect(await valueAt(page, 'Sampled').getByRole('link').last().getAttribute('href')).toBe('/records/Lot/3');
  await expect.poll(() => page.getByAltText('Preview of logo.svg').evaluate((image) => image.naturalWidth)).toBe(200);
  await expectPanel(page, 'Details of Supplier', 'H-2');
  await expectPanel(page, 'Details of Invoice', 'xxxx');
  await expectPanel(page, '2 records', 'Riverside');

  const thread = valueAt(page, 'Discussion');
  await inputAt(page, 'New comment').fill(HOSTILE);
  await page.keyboard.press('Control+Enter');
  await shows(thread.getByRole('listitem'), HOSTILE);
  await expectSoundOnPhone(page, 'widgets-records');
  await thread.getByRole('button', { name: 'Delete this comment' }).last().click();
  await click(page, 'Delete it');
  await expect.poll(() => thread.getByRole('listitem').count()).toBe(1);
});

test('pickers offer what their settings say, and files over a limit are not uploaded', async () => {
  const page = await open(admin, `/records/Contract/${contract.id}/edit`);
  await inputAt(page, 'Supplier').click();
  await expect.poll(() => offered(page)).toEqual(['Highland', 'Riverside']);
  await page.keyboard.type('val');
  await expect.poll(() => offered(page)).toEqual(['Valley']);
  await page.keyboard.press('Enter');
  expect(await inputAt(page, 'Reserves').isEditable()).toBe(false);
  await inputAt(page, 'Reserves').press('Enter');
  await page.getByRole('option', { name: 'Valley' }).filter({ visible: true }).click();
  await page.keyboard.press('Escape');
  await inputAt(page, 'Area').click();
  await shows(page.getByRole('tree'), 'Peru');
  await page.keyboard.type('ken');
  await expect.poll(() => page.getByRole('treeitem').allTextContents()).toEqual(['Africa', 'Kenya']);
  await page.keyboard.press('Enter');

  const refusals = [
    ['Invoice', [textFile('a.csv', 1)], 'not of a type that this field takes'],
    ['Invoice', [textFile('a.txt', 2000)], 'a.txt is larger than 0.001 MB'],
    ['Logo', [textFile('a.txt', 1)], 'image/*'],
    ['Annexes', [textFile('a.txt', 1), textFile('b.txt', 1)], 'up to 2 files'],
    ['Annexes', [textFile('a.txt', 600)], 'Together the files would be larger'],
  ];
  for (const [label, files, message] of refusals) {
    await inputAt(page, label).setInputFiles(files);
    await shows(itemAt(page, label), message);
  }
  expect(await admin.count('StorageFieldValue')).toBe(3);
  await inputAt(page, 'Annexes').setInputFiles(textFile('small.txt', 300));
  await shows(page, 'small.txt');
  await expectSoundOnPhone(page, 'widgets-pickers');
  expect(await saved(page, 'Contract', contract)).toEqual({
    Supplier: { id: Valley.id, label: 'Valley' },
    Reserves: [...contract.df_Reserves, { id: Valley.id, label: 'Valley' }],
    Area: { id: regions.Kenya.id, label: 'Kenya' },
    Annexes: [...contract.df_Annexes, { id: expect.any(Number), label: 'small.txt' }],
  });
});
