import { expect, test } from 'vitest';
import { upgradeTenant } from '../../core/access/tenants.ts';
import { logicById, runLogic } from '../../core/logic/run-logic.ts';
import { systemActor } from '../../core/records/actor.ts';
import { transact } from '../../core/records/tx.ts';
import { core, newTenant } from '../support/tenant.ts';

const admin = await newTenant();
const engines = await admin.by('DynamicLogicEngine', 'name');

/** Here, which is another node than the server that saved it. */
function runSaved({ id }) {
  return transact(core, systemActor(admin.tenant), async (tx) => {
    return (await runLogic(tx, await logicById(tx, id), { runs: [{}] }))[0].value;
  });
}

test('an edit to logic takes effect on another node at once', async () => {
  const logic = await admin.create('DynamicLogic', { name: 'edited', code: 'return 1' });
  expect(logic.dynamicLogicEngine.label).toBe('JAVASCRIPT');
  expect(await runSaved(logic)).toBe(1);
  await admin.mustLoad('DynamicLogic', 'name(*),code,logicType.name\nedited,return 2,DYNAMIC_ACTION_LOGIC\n');
  expect(await runSaved(logic)).toBe(2);
  await admin.call('DELETE', `/api/records/DynamicLogic/${logic.id}`);
  await expect(runSaved(logic)).rejects.toThrow('There is no DynamicLogic');
});

test.each([
  ['const a = 1;\nreturn a +* 2', 2],
  ['const a: number = 1;\n\nconst a = 2;', 3],
  ['\nreturn /(/', 2],
  ['\nwith ({}) {}', 2],
  ['if (true) {\n  return 1;\n', 2],
  ['import fs from "node:fs"', 1],
])('the syntax error in %j is refused on save, with its line', async (code, line) => {
  const { status, body } = await admin.request('POST', '/api/records/DynamicLogic', { name: 'bad', code });
  expect(status).toBe(422);
  expect(JSON.stringify(body)).toContain(`The code has a syntax error at line ${line}: `);
});

test('code that closes its own function is refused', async () => {
  const code = '} async function other() {';
  await expect(admin.create('DynamicLogic', { name: 'bad', code })).rejects.toThrow('syntax error');
});

test('an imported Groovy logic is told how to be ported', async () => {
  const job = await admin.load('DynamicLogic', 'name(*),code,dynamicLogicEngine.name\nold,return [a: 1],GROOVY_CODE\n');
  expect(job.counts.failed).toBe(1);
  expect(JSON.stringify(await admin.rows(job))).toContain('Rewrite the code as JavaScript or TypeScript');
});

test('logic of another engine is saved as it is, and does not run as a script', async () => {
  const values = { name: 'command', code: 'ls -l *', dynamicLogicEngine: engines.OS_COMMAND };
  await expect(runSaved(await admin.create('DynamicLogic', values))).rejects.toThrow('has the engine OS_COMMAND');
});

test.each(['DynamicLogic', 'DynamicLogicEngine', 'DynamicLogicType', 'DynamicPrompt'])(
  'the name of a %s cannot change',
  async (model) => {
    const { id } = await admin.create(model, { name: 'first' });
    const renaming = admin.call('PATCH', `/api/records/${model}/${id}`, { name: 'second' });
    await expect(renaming).rejects.toThrow('cannot change');
  },
);

test('a built-in engine cannot be deleted', async () => {
  const path = `/api/records/DynamicLogicEngine/${engines.LLM_ENGINE.id}`;
  await expect(admin.call('DELETE', path)).rejects.toThrow('is built in');
});

test('an upgrade adds the engines and types that a tenant lacks', async () => {
  const old = await newTenant();
  await old.sql('delete from "DynamicLogicType"; delete from "DynamicLogicEngine"');
  await upgradeTenant(core, old.tenant);
  expect(Object.keys(await old.by('DynamicLogicEngine', 'name'))).toEqual([
    'JAVASCRIPT',
    'OS_COMMAND',
    'LLM_ENGINE',
    'GROOVY_CODE',
  ]);
  expect(await old.by('DynamicLogicType', 'name')).toHaveProperty('FORM_GROUP_ENABLE_LOGIC');
});

test("only an action's core logic can be of another engine, and an attached script keeps its own", async () => {
  const command = await admin.create('DynamicLogic', {
    name: 'list',
    code: 'ls',
    dynamicLogicEngine: engines.OS_COMMAND,
  });
  const script = await admin.create('DynamicLogic', { name: 'yes', code: 'true' });
  const refusal = async (...request) => (await admin.request(...request)).body.problems;
  const wrong = (column) => [{ column, code: 'wrong_engine' }];
  const action = { name: 'List', coreLogic: command };
  expect(await refusal('POST', '/api/records/DynamicAction', { ...action, enableLogic: command })).toMatchObject(
    wrong('enableLogic'),
  );
  const form = await admin.create('DynamicForm', { name: 'Steps', type: 'WIZARD' });
  expect(
    await refusal('POST', '/api/records/DynamicFormWizardStep', { name: 'One', form, coreLogic: command }),
  ).toMatchObject(wrong('coreLogic'));

  const { id } = await admin.create('DynamicAction', { ...action, enableLogic: script });
  const turning = ['PATCH', `/api/records/DynamicLogic/${script.id}`, { dynamicLogicEngine: engines.OS_COMMAND }];
  expect(await refusal(...turning)).toMatchObject(wrong('dynamicLogicEngine'));
  await admin.call('PATCH', `/api/records/DynamicAction/${id}`, { enableLogic: null, coreLogic: script });
  expect((await admin.request(...turning)).status).toBe(200);
});
