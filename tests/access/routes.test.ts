import { expect, test } from 'vitest';
import { ROUTES } from '../../api/app.ts';
import { issueToken } from '../../core/access/tokens.ts';
import { withSession } from '../../core/db/session.ts';
import { addAction, run } from '../actions/actions.ts';
import { addForms } from '../forms/forms.ts';
import { addOutgoing } from '../integrations/integrations.ts';
import { Client } from '../support/client.ts';
import { core, newTenant, server } from '../support/tenant.ts';
import { addWizard, start } from '../wizards/wizards.ts';
import { ROUTE_TABLE } from './route-table.ts';

/** Every object of the first tenant holds this word, so an answer that has it has leaked. */
const SECRET = 'classified';
const MODELS = { Case: { name: 'STRING', qty: 'INTEGER', scan: 'FILE' } };

const [owner, stranger] = await Promise.all([newTenant(MODELS), newTenant(MODELS)]);
const nobody = await owner.newUser('nobody');
// The other tenant counts its ids from 1 too, and must not reach objects of its own by these.
await owner.sql(`
  select setval(oid, 1000) from pg_class where relkind = 'S' and relnamespace = current_schema()::regnamespace
  and relname <> '_catalog_versions' and coalesce(pg_sequence_last_value(oid), 0) < 1000`);
const file = await owner.post(`/api/files?name=${SECRET}.txt`, SECRET);
const job = await owner.load('Case', `name,qty\n${SECRET},1\n${SECRET},many\n`, { fileName: `${SECRET}.csv` });
const wizard = await addWizard(owner, { Ask: {} }, { name: 'Open', label: SECRET, enableRoles: 'ROLE_ADMIN' });
// With no url, a test event goes nowhere.
const integration = await addOutgoing(owner, 'Group', { name: SECRET, code: 'return { requestNeeded: false }' });
await addForms(owner, { Cases: { type: 'LIST', model: 'Case', label: SECRET } });
const board = await owner.create('DynamicForm', {
  name: 'Board',
  label: SECRET,
  type: 'DASHBOARD',
  enableRoles: 'ROLE_ADMIN',
});
const targets = {
  widget: (await owner.create('DynamicDashboardWidget', { name: SECRET, form: board.id, type: 'HTML' })).id,
  integration: integration.id,
  delivery: (
    await owner.sql(`
    insert into _deliveries (integration, model, "modelName", record, event, data, status)
    values (${integration.id}, 0, '${SECRET}', 0, 'CREATE', '{"object":{}}', 'FAILED') returning id`)
  )[0].id,
  tenant: owner.tenant.name,
  user: (await owner.get('/api/me')).id,
  token: (await owner.post('/api/tokens', { name: SECRET })).id,
  record: (await owner.create('Case', { name: SECRET, scan: file.id })).id,
  filter: (await owner.post('/api/filters', { model: 'Case', name: SECRET, conditions: {} })).id,
  comment: (await owner.post('/api/records/User/1/comments', { text: SECRET })).id,
  file: file.id,
  import: job.id,
  message: (await owner.get('/api/messages')).items[0].id,
  run: (await run(owner, await addAction(owner, `return '${SECRET}'`, { name: 'Close', model: 'Case' }))).id,
  wizardRun: (await start(owner, wizard)).id,
  package: (
    await owner.sql(
      `insert into _packages (folder, source, "createdBy", "finishedAt") values ('${SECRET}', 'upload', 'admin', now()) returning id`,
    )
  )[0].id,
};

const aimed = (text) => text.replace(/\{(\w+)\}/g, (_, name) => targets[name]);
const keyOf = ({ method, path }) => `${method.toUpperCase()} ${path}`;

/** Each call has a login of its own, because one of the routes ends it. */
async function call(route, tenant, user) {
  const [method, pattern] = route.split(' ');
  const [path = pattern, body] = ROUTE_TABLE[route].slice(3);
  const login = tenant && (await withSession(core.pool, tenant, (session) => issueToken(session, user, {})));
  const sent = body?.constructor === Object ? aimed(JSON.stringify(body)) : body;
  return new Client(server.url, login?.token).request(method, aimed(path), sent);
}

/** Every row of every table of the first tenant, but for the caller's tokens. Workers fold the counts, so those are summed. */
async function everything() {
  const tables = await owner.sql(
    `select tablename from pg_tables where schemaname = current_schema() and tablename <> '_record_counts'`,
  );
  const parts = tables.map(({ tablename }) => {
    const others = tablename === '_tokens' ? `where "user" <> ${nobody.user.id}` : '';
    return `select '${tablename}' || t::text as row from "${tablename}" t ${others}`;
  });
  parts.push(
    `select '_record_counts' || (model, sum(records))::text from _record_counts group by model having sum(records) <> 0`,
  );
  return (await owner.sql(`${parts.join(' union all ')} order by 1`)).map(({ row }) => row);
}

const strangerId = (await stranger.get('/api/me')).id;
const before = await everything();

test('every route has a line in route-table.ts', () => {
  expect(Object.keys(ROUTE_TABLE).sort()).toEqual(ROUTES.map(keyOf).sort());
});

test.each(Object.keys(ROUTE_TABLE))('%s shows and changes nothing for those without the right', async (route) => {
  const answers = [
    await call(route),
    await call(route, owner.tenant, nobody.user.id),
    await call(route, stranger.tenant, strangerId),
  ];
  expect(answers.map(({ status }) => status)).toEqual(ROUTE_TABLE[route].slice(0, 3));
  for (const { bytes, headers } of answers) expect(`${[...headers]} ${bytes}`).not.toContain(SECRET);
  expect(await everything()).toEqual(before);
});

test("the table aims at real objects: their tenant's admin is not turned away", async () => {
  const closed = ROUTES.filter(({ open }) => !open).map(keyOf);
  const deletesLast = closed.sort((a, b) => a.startsWith('DELETE') - b.startsWith('DELETE'));
  for (const route of deletesLast.filter((each) => each in ROUTE_TABLE)) {
    const { status } = await call(route, owner.tenant, targets.user);
    // An import that has ended cannot be steered, and a file that is no zip is refused only once it is read.
    expect(
      status < 300 || status === 409 || (status === ROUTE_TABLE[route][2] && status === 422),
      `${route} answered ${status}`,
    ).toBe(true);
  }
});
