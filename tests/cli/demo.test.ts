import { cpSync, existsSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { run as runAction } from '../actions/actions.ts';
import { commandsNaming, serverProcess } from '../embedded/fixtures.ts';
import { Client, outcomes } from '../support/client.ts';
import { ADMIN_PASSWORD, millrace, ROOT, scratchFolder, startRole, writeFiles } from '../support/process.ts';
import { walk } from '../wizards/wizards.ts';

// One data folder goes through a new user's first day, so these tests run in order.
const cwd = scratchFolder();
const dataDir = join(cwd, '.millrace');
const run = (...args) => millrace(args, { cwd });
const untimed = (text) => text.replace(/ in [\d.]+ s$/m, '').trim();
const logIn = () => Client.logIn(server.url, { username: 'admin', password: ADMIN_PASSWORD });
let server: Awaited<ReturnType<typeof startRole>>;

beforeAll(async () => {
  cpSync(join(ROOT, 'seeds'), join(cwd, 'seeds'), { recursive: true });
  server = await startRole('serve', dataDir, { cwd });
});

afterAll(async () => {
  await server?.stop();
  rmSync(cwd, { recursive: true, force: true });
});

function readmeCommands() {
  const [, transcript] = /```console\n(.*?)```/s.exec(readFileSync(join(ROOT, 'README.md'), 'utf8'));
  return transcript
    .split(/^\$ node bin\/millrace\.js /m)
    .slice(1)
    .map((step) => {
      const [command, ...output] = step.split('\n');
      return { args: command.split(' '), output: output.join('\n') };
    });
}

describe('the first start', () => {
  test('loads every row of the demo without a warning', async () => {
    const { items } = await (await logIn()).get('/api/imports');
    expect(items.map(({ status, warnings }) => [status, warnings])).toEqual(Array(36).fill(['SUCCESS', []]));
    expect(server.output.stdout).toMatch(/Customer\.csv +8 created/);
    expect(server.output.stdout).not.toContain(ADMIN_PASSWORD);
  });

  test('every widget of the dashboards answers', async () => {
    const admin = await logIn();
    const shown = {};
    for (const board of ['Overview', 'Warehouse']) {
      for (const { id, label } of (await admin.get(`/api/dashboards/${board}`)).widgets) {
        const { error, properties } = await admin.get(`/api/dashboards/${board}/widgets/${id}`);
        expect(error ?? null, label).toBeNull();
        shown[label] = properties.value;
      }
    }
    expect(shown).toMatchObject({ Sales: '2527.85', 'Open orders': 2 });
  });

  test("the README's commands print what the README shows", async () => {
    const steps = [];
    for (const { args, output } of readmeCommands()) {
      const { code, stdout } = await run(...args);
      expect(untimed(stdout)).toBe(untimed(output));
      steps.push([args[0], code]);
    }
    expect(steps).toEqual([
      ['import', 2],
      ['retry', 0],
    ]);
    expect(await (await logIn()).by('Order', 'number')).toMatchObject({
      'SO-1006': { status: 'ROASTING' },
      'SO-1008': { customer: { label: 'Flour, Salt & Steam' } },
      'SO-1010': { orderDate: '2025-04-30' },
      'SO-1011': { freight: '0.00' },
    });
  });

  test("the demo's hook prices a line", async () => {
    const admin = await logIn();
    await admin.mustLoad('OrderLine', 'order.number,product.sku,quantity\nSO-1008,PAP-0500,3\n');
    expect((await admin.records('OrderLine')).at(-1)).toMatchObject({ unitPrice: '11.40', amount: '34.20' });
  });

  test("the demo's actions ship an order and write a report", async () => {
    const admin = await logIn();
    const shipping = { objectIds: [(await admin.by('Order', 'number'))['SO-1005'].id], parameters: { freight: 9.5 } };
    expect((await runAction(admin, { name: 'Ship' }, shipping)).execResult).toBe('Shipped SO-1005.');
    await expect(runAction(admin, { name: 'Ship' }, shipping)).rejects.toThrow('Only new orders');

    const { download } = await runAction(admin, { name: 'Sales report' }, { parameters: { since: '2025-03-01' } });
    const lines = (await admin.get(download.url)).split('\n');
    expect(lines.slice(0, 2)).toEqual([
      'order,date,customer,total',
      '"SO-1001",2025-03-03,"Larkmoor Hotel York",596.93',
    ]);
  });

  test("the demo's wizard adds a customer, and on one branch a contract", async () => {
    const [admin, wizard] = [await logIn(), { name: 'New customer' }];
    const plain = await walk(admin, wizard, { company: 'Plain Cups' }, {});
    const bound = await walk(
      admin,
      wizard,
      { company: 'Bound Beans', onContract: true },
      { startDate: '2025-05-01', discount: 4 },
      {},
    );

    expect([plain.status, bound.status]).toEqual(['COMPLETED', 'COMPLETED']);
    expect(await admin.by('Customer', 'code')).toMatchObject({
      'C-109': { name: 'Plain Cups' },
      'C-110': { name: 'Bound Beans' },
    });
    const contracts = (await admin.records('Contract')).filter(({ number }) => number.startsWith('CT-C'));
    expect(contracts).toMatchObject([{ customer: { label: 'Bound Beans' }, startDate: '2025-05-01' }]);
  });

  test("the demo's webhook ships an order", async () => {
    const admin = await logIn();
    const [{ webhookKey }] = await admin.records('DynamicIntegration');
    expect(await new Client(server.url).post(`/webhook/${webhookKey}`, { order: 'SO-1010' })).toEqual({ found: true });
    expect((await admin.by('Order', 'number'))['SO-1010']).toMatchObject({
      status: 'SHIPPED',
      lastUpdatedBy: 'integration:Carrier',
    });
  });

  test('Reload Seed Data finds nothing changed', async () => {
    const { execResult } = await runAction(await logIn(), { name: 'Reload Seed Data' });
    expect(execResult).toMatch(/^(\d+) files: 0 loaded, \1 unchanged, 0 with problems\.$/);
  });

  test("the demo's records import again unchanged", async () => {
    for (const model of ['Customer', 'Product', 'OrderLine']) {
      const job = await (await logIn()).load(model, readFileSync(join(cwd, `seeds/development/demo/${model}.csv`)));
      expect(outcomes(job)).toEqual({ unchanged: job.counts.total });
    }
  });

  test('a second server on the data folder is refused in one line, and the first goes on', async () => {
    const { code, stderr } = await run('serve', '--port', '0');
    expect(code).toBe(1);
    expect(stderr).toMatch(/^millrace: Another Millrace \(pid \d+\) is using the data folder .*--data-dir\.\n$/);
    expect(await new Client(server.url).get('/healthz')).toEqual({ status: 'ok', workerPolls: true });
    expect(statSync(join(dataDir, 'server.json')).mode & 0o777).toBe(0o600);
  });

  test('seed exits with 2 while a row is open, and with 0 once it is in', async () => {
    writeFiles(cwd, {
      'seeds/development/demo/Order_may.csv': 'number(*),customer.code,orderDate\nSO-2,C-2,2025-05-01',
    });
    const first = await run('seed');
    expect(first).toMatchObject({ code: 2, stdout: expect.stringMatching(/Order_may\.csv +1 failed\. See: /) });

    writeFiles(cwd, { 'seeds/development/demo/Customer_may.csv': 'code(*),name\nC-2,Second' });
    const second = await run('seed', 'seeds');
    expect(second).toMatchObject({ code: 0, stdout: expect.stringMatching(/Order_may\.csv +1 created/) });
  });

  test('Ctrl-C leaves no process behind', async () => {
    const pids = ['postgres', 'temporal'].map((name) => serverProcess(dataDir, name).pid);
    expect((await server.stop('SIGINT')).code).toBe(0);
    for (const pid of [...pids, -server.child.pid]) expect(() => process.kill(pid, 0)).toThrow('ESRCH');
    expect(commandsNaming(dataDir)).toEqual([]);
    expect(existsSync(join(dataDir, 'server.json'))).toBe(false);
  });
});

describe('afterwards', () => {
  test('import starts the servers for its own run, and prints only JSON with --json', async () => {
    writeFiles(cwd, { 'Customer.csv': 'code(*),name\nC-3,Third' });
    const { code, stdout, stderr } = await run('import', 'Customer.csv', '--json');
    expect(code).toBe(0);
    expect(stderr).not.toContain('"level"');
    expect(outcomes(JSON.parse(stdout))).toEqual({ created: 1 });
    expect(commandsNaming(dataDir)).toEqual([]);
  });

  test('another start keeps the data and passes over unchanged seeds', async () => {
    server = await startRole('serve', dataDir, { cwd });
    expect(server.output.stdout).toContain('seeds/development/demo:\n  38 files unchanged\n');
    const admin = await logIn();
    expect((await admin.by('Order', 'number'))['SO-1006'].status).toBe('ROASTING');
    expect([await admin.count('Order'), await admin.count('Customer')]).toEqual([12, 12]);
  });
});
