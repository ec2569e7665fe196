import { expect, test } from 'vitest';
import { addAction, run, SHOP } from '../actions/actions.ts';
import { addOutgoing, deliveries, drained, health } from '../integrations/integrations.ts';
import { zipOf } from '../seeds/zips.ts';
import { newTenant, server } from '../support/tenant.ts';
import { addWizard, walk } from '../wizards/wizards.ts';
import { historyAt } from './reading.ts';

const admin = await newTenant(SHOP);
const job = await admin.load('Note', 'text\nhello');

test('each kind of job links to its own workflow', async () => {
  const hook = await addOutgoing(admin, 'Customer', { code: 'return { requestNeeded: false }' });
  expect((await health(admin, hook)).history).toBeNull();
  const { id } = await admin.post('/api/seed-packages', await zipOf({ 'Customer.csv': 'name\nAda\n' }));
  const seeds = await admin.get(`/api/seed-packages/${id}?wait=60`);
  await drained(admin, hook);
  const jobs = [
    ['import', job],
    ['seeds', seeds],
    ['import', seeds.files[0].import],
    ['action', await run(admin, await addAction(admin, 'return 1', { enableAsync: true }))],
    ['wizard', await walk(admin, await addWizard(admin, { Only: {} }), {})],
    ['outgoing', await health(admin, hook)],
    ['outgoing', { ...(await deliveries(admin, hook))[0], id: hook.id }],
  ];
  for (const [kind, { id, history }] of jobs) {
    const [first] = await historyAt(server.temporalAddress, history);
    const { workflowType, input } = first.workflowExecutionStartedEventAttributes;
    expect([workflowType.name, JSON.parse(input.payloads[0].data)]).toEqual([
      `${kind}Workflow`,
      { tenant: admin.tenant.name, id },
    ]);
  }
});

test('a sync run has no link, and neither has anyone but an administrator', async () => {
  expect((await run(admin, await addAction(admin, 'return 1'))).history).toBeNull();
  const reader = await admin.newUser('reader', { ImportRecord: ['GET'] });
  expect((await reader.get(`/api/imports/${job.id}`)).history).toBeNull();
});
