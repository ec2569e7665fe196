// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the product's placeholders
import { existsSync } from 'node:fs';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { Client } from '../support/client.ts';
import { startRole } from '../support/process.ts';
import { newTenant, server } from '../support/tenant.ts';
import { addAction, addLogic, notes, run, SHOP } from './actions.ts';
import { startModelServer } from './model-server.ts';
import { isRunning } from './processes.ts';

const KEY = 'sk-not-for-users';
const model = await startModelServer();
const env = {
  MILLRACE_COMMANDS: 'printf, /bin/sh, env, no-such-program',
  MILLRACE_MAX_COMMAND_OUTPUT_BYTES: '1000',
  MILLRACE_LLM_URL: model.url,
  MILLRACE_LLM_MODEL: 'small',
  MILLRACE_LLM_KEY: KEY,
};
const [api, bare] = await Promise.all([startRole('api', server.dataDir, { env }), newTenant(SHOP)]);
const admin = new Client(api.url, bare.token);
const order = await admin.create('Order', { number: 'A-1' });
afterAll(async () => {
  await api.stop();
  model.stop();
});

async function engineAction(engine, code, { pre, post, prompt, ...settings } = {}) {
  const logic = await addLogic(admin, code, {
    engine,
    preLogic: pre && (await addLogic(admin, pre)),
    postLogic: post && (await addLogic(admin, post)),
    prompt: prompt && (await admin.create('DynamicPrompt', { name: prompt, content: prompt })),
  });
  return addAction(admin, logic, settings);
}

describe('OS_COMMAND', () => {
  const command = (code, settings) => engineAction('OS_COMMAND', code, settings);
  const result = async (code, settings) => run(admin, await command(code, settings));

  test('placeholders are whole arguments, whatever they hold', async () => {
    const parameters = { text: 'STRING', day: 'LOCAL_DATE', username: 'STRING' };
    const action = await command('printf [%s] ${username} ${roles} ${object.number} ${text} ${day}', {
      mode: 'OBJECT_SINGLE',
      parameters,
    });
    const text = '$(id); `id` "a" * ${username}';
    const body = { objectIds: [order.id], parameters: { text, day: '2026-02-03', username: 'forged' } };

    expect(await run(admin, action, body)).toMatchObject({
      status: 'SUCCESS',
      execResult: `[admin][ROLE_ADMIN][A-1][${text}][2026-02-03 00:00:00 UTC]`,
    });
    expect(await run(bare, action, body)).toMatchObject({
      status: 'FAILED',
      message: expect.stringContaining('MILLRACE_COMMANDS'),
    });
  });

  test.for([
    ['id', 'may not be run'],
    ['/tmp/printf x', 'may not be run'],
    ['no-such-program', 'is not installed'],
    ['printf ${nothing}', 'has no value'],
  ])('%s fails: %s', async ([code, message]) => {
    expect(await result(code)).toMatchObject({ status: 'FAILED', message: expect.stringContaining(message) });
  });

  test('logic that cannot work is refused when it is saved', async () => {
    await expect(command('printf a | sh')).rejects.toThrow('No shell reads the command');
    await expect(engineAction('LLM_ENGINE', ' ')).rejects.toThrow('needs code, a prompt or both');
    await expect(engineAction('JAVASCRIPT', '', { post: '1' })).rejects.toThrow('would never run');
  });

  test('another exit code is a warning, with stdout as the result and stderr as the log', async () => {
    expect(await result("sh -c 'echo out; echo err >&2; exit 3'")).toMatchObject({
      status: 'SUCCESS_WITH_WARNING',
      execResult: 'out\n',
      execLog: 'err\nThe command ended with exit code 3.',
    });
  });

  test('it gets no setting of the server, and a folder that goes with it', async () => {
    const variables = Object.fromEntries(
      (await result('env')).execResult
        .trim()
        .split('\n')
        .map((line) => line.split('=')),
    );
    expect(Object.keys(variables).sort()).toEqual(['HOME', 'LANG', 'PATH', 'TMPDIR']);
    expect(existsSync(variables.HOME)).toBe(false);
  });

  test('output past the limit is left out, with a warning', async () => {
    const { status, execResult, message } = await result('printf %0200000d 1');
    expect([status, execResult]).toEqual(['SUCCESS_WITH_WARNING', '0'.repeat(1000)]);
    expect(message).toContain('MILLRACE_MAX_COMMAND_OUTPUT_BYTES');
  });

  test.for([
    ['wait', 'FAILED'],
    ['exit', 'SUCCESS'],
  ])('nothing of its process group outlives a command that ends with %s', async ([ending, status]) => {
    const job = await result(`sh -c 'sleep 100 & echo $! >&2; ${ending}'`, {
      extInfo: { timeoutSeconds: ending === 'wait' ? 1.5 : 20 },
    });
    const pid = Number.parseInt(job.execLog, 10);
    expect([job.status, pid > 1]).toEqual([status, true]);
    await expect.poll(() => isRunning(pid)).toBe(false);
  });

  test('a pre-logic adds placeholders, and a post-logic decides the result', async () => {
    const job = await result(`sh -c 'printf "$1"; printf bad >&2; exit 1' sh \${greeting}`, {
      pre: "return { greeting: 'hello ' + userContext.username }",
      post: "await application.records.create('Note', { text: stdout }); return { execResult: [stderr, exitCode] }",
    });
    expect(job).toMatchObject({ status: 'SUCCESS', execResult: '["bad",1]' });
    expect(await notes(admin, 'hello admin')).toBe(1);
  });

  test('a pre-logic that writes stops the command before it starts', async () => {
    const job = await result("sh -c 'echo ran >&2'", { pre: "await application.records.create('Note', {})" });
    expect(job).toMatchObject({ status: 'FAILED', execLog: expect.stringMatching(/^The logic .* cannot write/) });
  });
});

describe('LLM_ENGINE', async () => {
  const summary = await engineAction('LLM_ENGINE', 'Sum up ${object.number} in ${words} words.', {
    prompt: 'You help ${username}.',
    mode: 'OBJECT_SINGLE',
    supportFineTuning: true,
    parameters: { words: 'INTEGER' },
  });
  const body = { objectIds: [order.id], parameters: { words: 5 } };
  const opening = [
    { role: 'system', content: 'You help admin.' },
    { role: 'user', content: 'Sum up A-1 in 5 words.' },
  ];
  const atOnce = { 'Retry-After': '0' };
  beforeEach(() => {
    model.requests.length = 0;
    model.script.length = 0;
  });

  test('it sends the filled-in prompt, and tuning continues the conversation', async () => {
    const first = await run(admin, summary, body);
    const second = await admin.post(`/api/action-runs/${first.id}/tune`, { instruction: 'Shorter, ${username}' });
    const third = await admin.post(`/api/action-runs/${second.id}/tune`, { instruction: 'In French' });

    expect(model.requests[0]).toEqual({
      path: '/v1/chat/completions',
      authorization: `Bearer ${KEY}`,
      model: 'small',
      messages: opening,
    });
    const turns = [
      ...opening,
      { role: 'assistant', content: 'answer to 2' },
      { role: 'user', content: 'Shorter, ${username}' },
      { role: 'assistant', content: 'answer to 4' },
      { role: 'user', content: 'In French' },
    ];
    expect(model.requests[2].messages).toEqual(turns);
    expect(third).toMatchObject({
      status: 'SUCCESS',
      execResult: 'answer to 6',
      tuningOf: second.id,
      instruction: 'In French',
    });
    const { conversation } = await admin.get(`/api/records/DynamicActionExecRecord/${third.id}`);
    expect(JSON.parse(conversation)).toEqual([...turns, { role: 'assistant', content: 'answer to 6' }]);
  });

  test('it tries again after a broken connection, 429 and 5xx', async () => {
    model.script.push({ breaks: true }, { status: 429, headers: atOnce }, { status: 503, headers: atOnce });
    const job = await run(admin, summary, body);
    expect(job).toMatchObject({ status: 'SUCCESS', execResult: 'answer to 2' });
    expect(job.execLog.match(/reached|429|503/g)).toEqual(['reached', '429', '503']);
  });

  test.for([
    [Array(9).fill({ status: 500, headers: atOnce }), 5, 'FAILED', 'the last of 5 tries'],
    [[{ status: 400, error: `too long for ${KEY}` }], 1, 'FAILED', 'answered 400. too long for …'],
    [[{ status: 429, headers: { 'Retry-After': '600' } }], 1, 'FAILED', 'answered 429, and there is no time'],
    [[{ status: 401, error: KEY }], 1, 'FAILED', 'check MILLRACE_LLM_KEY'],
    [[{ error: 'no choices' }], 1, 'FAILED', 'without a text'],
    [[{ finish: 'length' }], 1, 'SUCCESS_WITH_WARNING', 'did not finish its answer'],
  ])('bad answer %# is reported', async ([script, requests, status, message]) => {
    model.script.push(...script);
    const job = await run(admin, summary, body);
    expect(job).toMatchObject({ status, message: expect.stringContaining(message) });
    expect(JSON.stringify(job)).not.toContain(KEY);
    expect(model.requests).toHaveLength(requests);
  });

  test('a model that never answers meets the deadline, and a server without one says so', async () => {
    model.script.push({ hangs: true });
    const action = await engineAction('LLM_ENGINE', 'Hello', { extInfo: { timeoutSeconds: 0.5 } });
    expect((await run(admin, action)).message).toContain('did not finish within 0.5 s');
    expect((await run(bare, action)).message).toContain('MILLRACE_LLM_URL');
  });

  test('a post-logic gets the answer', async () => {
    const action = await engineAction('LLM_ENGINE', '', {
      prompt: 'Only a prompt',
      post: 'return stdout.toUpperCase()',
    });
    expect((await run(admin, action)).execResult).toBe('ANSWER TO 1');
    expect(model.requests[0].messages).toEqual([{ role: 'user', content: 'Only a prompt' }]);
  });
});
