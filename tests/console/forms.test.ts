import { expect, test } from 'vitest';
import { addAction } from '../actions/actions.ts';
import { addForms, WORKS } from '../forms/forms.ts';
import { addHook } from '../hooks/hooks.ts';
import { newTenant } from '../support/tenant.ts';
import { browserForFile, choose, click, expectSound, go, PHONE_IN_THE_DARK, shows } from './pages.ts';

const [open, admin] = await Promise.all([browserForFile(), newTenant(WORKS)]);
await admin.mustLoad(
  'Team',
  'name,icon,city,parent.name\nWorks,BankOutlined,Leeds,\nMasons,BuildOutlined,York,Works\nWallers,,Ripon,Masons\nJoiners,ToolOutlined,Hull,Works\n',
);
await admin.mustLoad(
  'Project',
  `name,team.name,status,budget,brief
Weir,Masons,OPEN,12000,Repair the <b>old</b> wall where the water runs over
Wheel,Joiners,OPEN,4500.5,New oak paddles for the water wheel
Gate,Joiners,DONE,800,A sluice gate of oak`,
);
await admin.mustLoad(
  'Task',
  `title,project.name,trade,from,until,hours
Drain,Weir,Digging,2030-03-04,2030-03-08,30
Point,Weir,Stone,2030-03-07,2030-03-19,60
Cut,Wheel,Wood,2030-03-11,2030-03-15,25
Oil,Wheel,Wood,2030-03-22,,4`,
);
const hours = {
  name: 'hours',
  label: 'Hours',
  displayType: 'INTEGER',
  value: 'object.tasks.reduce((sum, task) => sum + task.hours, 0)',
};
const tasks = (group) => ({
  name: 'tasks',
  group,
  displayType: 'SUB_TABLE',
  extInfo: { subTable: { searchModal: true, sortBy: 'title' } },
});
const gantt = {
  viewDateStart: '2030-03-01T00:00:00Z',
  viewDuration: 'P30D',
  taskGroupColumnKey: 'trade',
  taskUpdatable: true,
  rowListDisplayColumns: [{ key: 'name', title: 'Job' }],
};
const ofProject = (type, fields, extInfo, more) => ({ type, model: 'Project', fields, extInfo, ...more });
await addForms(admin, {
  All: ofProject('LIST', ['name', 'team', 'status', 'budget', hours]),
  Running: ofProject(
    'LIST',
    ['name', 'team', hours],
    {
      domainTitle: 'Running projects',
      conditions: { status: 'OPEN' },
      dataRefreshMode: 'realtime',
      createFormName: 'Start',
    },
    { importEnable: false, exportEnable: false },
  ),
  Cards: ofProject('CARD_LIST', ['team', 'budget', 'brief'], { defaultRecordsPerRow: 2 }),
  Find: ofProject('FINDER', ['name', 'team', { name: 'budget', displayType: 'Percentage' }]),
  Quick: ofProject('CREATE', ['name']),
  Start: ofProject(
    'CREATE',
    ['name', { name: 'brief', nullable: false, helpText: 'In one line' }, tasks('work')],
    undefined,
    {
      groups: [{ name: 'work', label: 'Work', icon: 'ToolOutlined', helpText: 'What has to be done' }],
    },
  ),
  Change: ofProject('UPDATE', ['name', 'status', tasks()]),
  Inline: ofProject(
    'INLINE_EDITABLE_DISPLAY',
    ['name', 'brief', hours, { name: 'budget', group: 'money' }, 'tasks'],
    undefined,
    {
      groups: [{ name: 'money', label: 'Money', icon: 'WalletOutlined' }],
    },
  ),
  Words: ofProject('FULL_TEXT_SEARCH_LIST', ['name', 'brief', 'team']),
  'Search the projects': ofProject('INLINE_FULL_TEXT_SEARCH_LIST', ['name', 'brief']),
  Plan: ofProject('GANTT', [], { gantt }),
  'By team': ofProject('MASTER_DETAIL_LIST', ['name'], { detailFormType: 'Update', detailField: 'team' }),
  'By task': ofProject('MASTER_DETAIL_LIST', ['name'], {
    detailFormType: 'FULL_TEXT_SEARCH_LIST',
    detailField: 'tasks',
  }),
  Teams: {
    type: 'MASTER_DETAIL_LIST',
    model: 'Team',
    fields: ['name', 'children'],
    extInfo: { detailFormType: 'INLINE_DISPLAY' },
  },
  Team: { type: 'INLINE_DISPLAY', model: 'Team', fields: [{ name: 'city', label: 'Based in' }, 'parent'] },
  Dated: { type: 'FINDER', model: 'Team', fields: [{ name: 'dateCreated', label: 'Founded', displayType: 'DATE' }] },
  Rows: { type: 'SUB_TABLE_LIST', model: 'Task', fields: ['title', { name: 'hours', nullable: false }] },
  Related: { type: 'RELATED_DETAIL_LIST', model: 'Task', fields: ['title', { name: 'trade', label: 'Craft' }] },
  Tip: {
    type: 'GANTT_TOOLTIP',
    model: 'Task',
    fields: ['from', 'until', { name: 'pay', label: 'Pay', value: 'object.hours * 40' }],
  },
});

const link = (place, name) => place.getByRole('link', { name, exact: true });
const names = (page) => page.locator(':is(tbody, .record-cards, .hits) a[href*="/Project/"]').allTextContents();

test('a list keeps to its conditions and refreshes itself, and its create form saves a sub-table with the record', async () => {
  const page = await open(admin, '/forms/Running');
  await expect.poll(() => page.locator('tbody tr', { hasText: 'Weir' }).textContent()).toBe('WeirMasons90');
  await admin.create('Project', { name: 'Bridge' });
  await expect.poll(() => names(page)).toEqual(['Weir', 'Wheel', 'Bridge']);
  expect(
    await page
      .getByRole('main')
      .getByText(/^(Import|Export)$/)
      .count(),
  ).toBe(0);
  await expectSound(page, 'form-list');

  await link(page, 'New').click();
  await page.getByRole('textbox', { name: 'Name' }).fill('Leat');
  const row = page.getByRole('dialog');
  await click(page, 'Add a row');
  await row.getByLabel('Title').fill('Dig');
  await click(row, 'Apply');
  await page.getByLabel('Brief').fill('A channel');
  await page.getByRole('button', { name: /Work/ }).click();
  await click(page, 'Save');
  await shows(page, 'Row 1: Hours is required.');
  await expectSound(page, 'form-create');
  await click(page, 'Edit row 1');
  await row.getByLabel('Hours').pressSequentially('8\n');
  await click(page, 'Save');
  await shows(page.getByRole('region', { name: 'Tasks' }), 'Craft');
  await click(page, 'Edit Budget');
  await page.keyboard.type('lots\n');
  await shows(page, 'is not a number');
  await expectSound(page, 'form-inline-editing');
  await click(page, 'Edit Brief');
  await page.getByRole('textbox', { name: 'Brief' }).fill('A cut');
  await page.keyboard.press('Enter');
  await shows(page.locator('.record-value'), 'A cut');
  await page.getByRole('textbox', { name: 'Budget' }).fill('70');
  await click(page, 'Save');
  await shows(page, '70.00');

  await admin.create('Task', { title: 'Spare', hours: 2 });
  await link(page, 'Edit').click();
  await click(page, 'Remove row 1');
  await click(page, 'Add existing');
  await choose(page, /^Task$/, 'Spare');
  await row.getByText('add existing records').click();
  await click(row, 'Apply');
  await shows(page.getByRole('group', { name: 'Tasks' }), 'Spare');
  await expectSound(page, 'form-update');
  await click(page, 'Save');
  await shows(page, 'last saved');
  expect((await admin.by('Project', 'name')).Leat).toMatchObject({ budget: '70.00', tasks: [{ label: 'Spare' }] });
  expect((await admin.by('Task', 'title')).Dig).toBeUndefined();
  await link(page, 'Running projects').click();
  await expect.poll(() => names(page)).toContain('Leat');
});

test('a finder, cards and both searches for words find their records', async () => {
  const page = await open(admin, '/forms/Find');
  await page.getByLabel('Budget from').fill('80000');
  await page.getByLabel('Budget to').pressSequentially('500000\n');
  await expect.poll(() => names(page)).toEqual(['Wheel', 'Gate']);
  await shows(page.locator('tbody tr', { hasText: 'Wheel' }), '29');
  await link(page, 'New').waitFor();
  await page.getByLabel('Search the projects').fill('sluice');
  await shows(page, '1 found.');
  await expectSound(page, 'form-finder');
  await click(page, 'Remove the condition: Budget is at most 5000.00');
  await expect.poll(() => page.getByLabel('Budget to').inputValue()).toBe('');

  await go(page, '/forms/Cards');
  await shows(page.locator('.record-cards'), '<b>old</b>');
  const tops = await page.locator('.record-cards > li').evaluateAll((cards) => cards.map((card) => card.offsetTop));
  expect(tops.filter((top) => top === tops[0])).toHaveLength(2);
  await expectSound(page, 'form-cards');

  await go(page, '/forms/Words');
  await page.getByLabel('Search for words').fill('oak wat');
  await expect.poll(() => page.locator('mark').allTextContents()).toEqual(['oak', 'water']);
  await expectSound(page, 'form-words');
});

test('a master-detail form shows a tree or a list beside a display, an editor or a search', async () => {
  const page = await open(admin, `/forms/Teams/${(await admin.by('Team', 'name')).Wallers.id}`);
  await shows(page, 'Ripon');
  const node = (name) => page.getByRole('tree').getByText(name, { exact: true });
  const indents = await Promise.all(
    ['Works', 'Masons', 'Wallers'].map(
      async (name) => await page.getByRole('treeitem', { name }).locator('.ant-tree-indent-unit').count(),
    ),
  );
  expect(indents).toEqual([0, 1, 2]);
  await node('Joiners').click();
  await shows(page.locator('dt:text-is("Based in") + dd'), 'Hull');
  await expectSound(page, 'form-tree');

  await go(page, '/forms/By team');
  await node('Weir').click();
  await page.getByLabel('City').fill('Bath');
  await click(page, 'Save');
  await shows(page, 'Saved.');
  expect((await admin.by('Team', 'name')).Masons.city).toBe('Bath');

  await go(page, `/forms/By task/${(await admin.by('Project', 'name')).Wheel.id}`);
  await expect.poll(() => page.locator('.hits a').allTextContents()).toEqual(['Cut', 'Oil']);
  await page.setViewportSize(PHONE_IN_THE_DARK.viewport);
  await page.emulateMedia({ colorScheme: 'dark' });
  await page.getByRole('button', { name: 'Use light colours' }).waitFor();
  await expectSound(page, 'form-master-phone');
});

test('a Gantt chart tells of a task, and moves it by drag and by key', async () => {
  const page = await open(admin, '/forms/Plan');
  const bar = (name) => page.getByRole('button', { name, exact: true });
  const datesOf = async (title) => {
    const { from, until } = (await admin.by('Task', 'title'))[title];
    return [from, until];
  };
  await bar('Point').hover();
  await shows(page.getByRole('tooltip'), '2400');
  await expectSound(page, 'form-gantt');
  const { x, y, width } = await bar('Cut').boundingBox();
  const day = width / 5;
  await page.mouse.move(x + 2 * day, y + 10);
  await page.mouse.down();
  await page.mouse.move(x + 4 * day, y + 10, { steps: 2 });
  await page.mouse.up();
  await expect.poll(() => datesOf('Cut')).toEqual(['2030-03-13', '2030-03-17']);
  await bar('Drain').press('Shift+ArrowRight');
  await expect.poll(() => datesOf('Drain')).toEqual(['2030-03-04', '2030-03-09']);
  await click(page, 'Later');
  await expect.poll(() => page.locator('.gantt-bar').allTextContents()).toEqual(['Point', 'Cut', 'Oil']);
});

test("a finder takes whole days of a time, and a RENDER hook knows its page and draws a record's card", async () => {
  await admin.sql(`update "Team" set "dateCreated" = '2020-01-30 15:00Z'::timestamptz + id * interval '1 day'`);
  const card = '<em>by the Ure</em><b style="position:fixed;inset:0"></b><img src=x onerror=alert(1)>';
  await addHook(
    admin,
    'Team',
    'RENDER',
    `object.name = [object.name, page, ownerClass, fieldName].filter(Boolean).join(' ');
     if (object.city === 'Ripon') object['@HTML_CONTENT@'] = '${card}';`,
  );
  const page = await open(admin, '/forms/Dated');
  await shows(page, /^Works FINDER$/);
  for (const label of ['Founded from', 'Founded to']) await page.getByLabel(label).fill('2020-02-01');
  await click(page, 'Search');
  await expect.poll(() => page.locator('tbody td:nth-child(2)').allTextContents()).toContain('Masons FINDER_SEARCH');
  await shows(page, '1 in all');
  expect(await page.getByLabel('Founded to').inputValue()).toBe('2020-02-01');

  await go(page, '/records/Team?cards=on');
  await shows(page.locator('.record-cards em'), 'by the Ure');
  await shows(page.locator('.record-cards dd'), 'Hull');
  expect(await page.locator('.record-cards dd').getByText('Ripon').count()).toBe(0);
  expect((await page.locator('.record-cards b').boundingBox()).width).toBeLessThan(500);
  await expectSound(page, 'form-card-markup');

  await go(page, '/records/Team/new');
  await page.getByRole('combobox', { name: 'Part of' }).fill('Wall');
  await shows(page, 'Wallers FINDER_SEARCH Team parent');
});

test('an action on several records of a list knows their owner', async () => {
  const code =
    "return [objects.map(({ title }) => title), ownerInfo.ownerClassName, ownerInfo.columnNameInOwnerClass].join(' ')";
  await addAction(admin, code, { name: 'Assign', mode: 'OBJECT_MULTIPLE', model: 'Task' });
  await addForms(admin, { Work: ofProject('MASTER_DETAIL_LIST', ['name'], { detailField: 'tasks' }) });
  const page = await open(admin, `/forms/Work/${(await admin.by('Project', 'name')).Wheel.id}`);
  for (const title of ['Cut', 'Oil']) await page.getByRole('checkbox', { name: `Select ${title}` }).check();
  await click(page.getByRole('group', { name: 'Selection' }), 'Assign');
  await shows(page, 'Cut,Oil Project tasks');
});
