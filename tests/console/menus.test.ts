import { expect, test } from 'vitest';
import { newTenant, server } from '../support/tenant.ts';
import { browserForFile, click, expectSound, PHONE_IN_THE_DARK, shows } from './pages.ts';

const [open, admin] = await Promise.all([
  browserForFile(),
  newTenant({ Boat: { name: 'STRING' }, Berth: { name: 'STRING' } }),
]);
const image = (name, fill) =>
  admin.post(
    `/api/files?name=${name}.svg`,
    Buffer.from(
      `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><circle cx="4" cy="4" r="4" fill="${fill}"/></svg>`,
    ),
  );

test("the tenant's menus replace the list of models, and mark the current entry", async () => {
  const page = await open(admin, '/records/Boat');
  const nav = page.getByRole('navigation', { name: 'Main' });
  const current = (name) => nav.locator('[aria-current=page]').getByText(name, { exact: true }).waitFor();
  await current('Boat');

  await admin.mustLoad(
    'DynamicMenu',
    `label,parent.label,type,icon,link,displaySequence
Harbour,,MENU_GROUP,CompassOutlined,,1
<i>Moorings</i>,Harbour,INTERNAL_LINK,PushpinOutlined,records/Berth,1
Fleet,Harbour,MENU_GROUP,,,2
Boats,Fleet,FORM,,,1
Tides,,EXTERNAL_LINK,GlobalOutlined,https://example.com/tides,2`,
  );
  await admin.mustLoad('DynamicForm', 'name,type,objectType.shortName,menu.label\nboats,LIST,Boat,Boats');
  const [form] = await admin.records('DynamicForm');
  await page.goto(`/records/Boat/new?from=${form.id}`);
  await current('Boats');
  expect((await nav.getByRole('link').allInnerTexts()).map((text) => text.trim())).toEqual([
    ...['Home', 'Import', 'Jobs', 'Wizards'],
    ...['<i>Moorings</i>', 'Boats', 'Tides', 'All models'],
  ]);
  expect(await nav.getByRole('link', { name: 'Tides' }).getAttribute('target')).toBe('_blank');
  await expectSound(page, 'menus');

  await nav.getByRole('link', { name: 'Moorings' }).click();
  await current('<i>Moorings</i>');
  await nav.getByRole('menuitem', { name: 'Fleet' }).click();
  await nav.getByRole('link', { name: 'Boats' }).click();
  await page.waitForURL(`/forms/${form.id}`);
  await current('Boats');
});

test("the theme dresses its tenant's login page and console, under the same policy", async () => {
  const [squareLogo, backgroundImage] = [await image('square', 'teal'), await image('ground', 'navy')];
  const css = '.login h1, .brand { letter-spacing: 1px } /* </style><script>document.body.remove()</script> */';
  const title = 'The <Harbour> Office of the Long Pier';
  await admin.create('DynamicTheme', { name: 'pier', title, css, squareLogo, favicon: squareLogo, backgroundImage });
  const { credentials } = await admin.newUser('pilot', { Boat: ['GET'] });
  const page = await open(server, `/account?tenant=${admin.tenant.name}`, PHONE_IN_THE_DARK);
  const styleOf = (selector, name) =>
    page.locator(selector).evaluate((node, name) => getComputedStyle(node)[name], name);
  await shows(page, `Log in to ${title}`);
  expect(await styleOf('.login', 'backgroundImage')).toContain(`/images/${backgroundImage.id}?`);
  expect(await styleOf('h1', 'letterSpacing')).toBe('1px');
  await page.waitForFunction(() => document.querySelector('.login img').naturalWidth > 0);
  await expectSound(page, 'theme-login-phone');

  await page.getByLabel('Username').fill('pilot');
  await page.getByLabel('Password').fill(credentials.password);
  await click(page, 'Log in');
  await page.getByRole('link', { name: title }).waitFor();
  await page.waitForFunction((title) => document.title.endsWith(` · ${title}`), title);
  expect(await styleOf('.brand', 'letterSpacing')).toBe('1px');
  expect(await page.locator('link[rel=icon]').getAttribute('href')).toContain(`/images/${squareLogo.id}?`);
  await expectSound(page, 'theme-phone');
});
