import { addLogic } from '../actions/actions.ts';
import { until } from '../support/until.ts';

let made = 0;

async function find(admin, model, conditions) {
  return (await admin.post(`/api/records/${model}/search`, { conditions })).items;
}

/** `rights` are as in `{ Order: ['GET'] }`. */
export async function grant(admin, { name, username }, rights) {
  const role = await admin.create('Role', { name: `GRANTED_${++made}` });
  const group = await admin.create('Group', { name: `${name} ${made}` });
  await admin.create('GroupRole', { group, role });
  await admin.create('UserGroup', { group, user: (await find(admin, 'User', { username }))[0] });
  for (const [model, methods] of Object.entries(rights)) {
    for (const httpMethod of methods)
      await admin.create('RequestMap', { httpMethod, url: `/${model}`, configAttribute: role.authority });
  }
}

async function addIntegration(admin, { code, enable, rights, ...settings }) {
  const integration = await admin.create('DynamicIntegration', {
    name: `integration ${++made}`,
    coreLogic: code === undefined ? undefined : await addLogic(admin, code),
    enableLogic: enable && (await addLogic(admin, enable)),
    ...settings,
  });
  if (rights) await grant(admin, integration, rights);
  return integration;
}

export function addIncoming(admin, code, settings) {
  return addIntegration(admin, { type: 'INCOMING', code, ...settings });
}

/** It hears every event of `model`, unless `events` names some. */
export async function addOutgoing(admin, model, { events = [null], ...settings }) {
  const integration = await addIntegration(admin, { type: 'OUTGOING', ...settings });
  const [domainClass] = await find(admin, 'DomainClass', { shortName: model });
  for (const listenEvent of events)
    await admin.create('DynamicIntegrationDomainClass', { integration, domainClass, listenEvent });
  return integration;
}

export function change(admin, { id }, values) {
  return admin.call('PATCH', `/api/records/DynamicIntegration/${id}`, values);
}

export function execRecords(admin, { name }) {
  return find(admin, 'DynamicIntegrationExecRecord', { integration: name });
}

export function health(admin, { id }) {
  return admin.get(`/api/integrations/${id}`);
}

/** Oldest first. */
export async function deliveries(admin, { id }) {
  return (await admin.get(`/api/deliveries?integration=${id}`)).items.reverse();
}

/** The counts, once nothing is pending. */
export function drained(admin, integration) {
  return until('nothing is pending', async () => {
    const counts = (await health(admin, integration)).deliveries;
    return counts.pending === 0 && counts;
  });
}
