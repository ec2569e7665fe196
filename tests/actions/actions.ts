export const SHOP = {
  Customer: { name: 'STRING' },
  Order: {
    number: 'STRING',
    status: 'STRING',
    qty: 'INTEGER',
    customer: { type: 'DOMAIN_OBJECT', to: 'Customer' },
  },
  Note: { text: 'STRING' },
};

let made = 0;

async function idOf(admin, model, conditions) {
  return (await admin.post(`/api/records/${model}/search`, { conditions })).items[0].id;
}

export async function addLogic(admin, code, { engine, ...more } = {}) {
  const dynamicLogicEngine = engine && (await idOf(admin, 'DynamicLogicEngine', { name: engine }));
  return admin.create('DynamicLogic', { name: `logic ${++made}`, code, dynamicLogicEngine, ...more });
}

/** `parameters` are `{ name: 'TYPE' | { type, to, options, ...instance } }`. A name keeps its first type in a tenant. */
async function addParameters(admin, action, parameters) {
  const known = await admin.by('DynamicFieldDefinition', 'name');
  for (const [name, spec] of Object.entries(parameters)) {
    const { type, to, options, ...instance } = typeof spec === 'string' ? { type: spec } : spec;
    const referenceClazz = to && (await idOf(admin, 'DomainClass', { shortName: to }));
    const definition = { name, fieldType: type, referenceClazz, optionsJson: options };
    const dynamicField = known[name] ?? (await admin.create('DynamicFieldDefinition', definition));
    await admin.create('DynamicFieldInstance', { action, dynamicField, ...instance });
  }
}

/** A class-level action on Order, unless the settings say otherwise. `code` may also be a logic record. */
export async function addAction(admin, code, { enable, parameters, binding, model = 'Order', ...settings } = {}) {
  const action = await admin.create('DynamicAction', {
    name: `action ${++made}`,
    mode: 'CLASS_LEVEL',
    coreLogic: typeof code === 'string' ? await addLogic(admin, code) : code,
    enableLogic: enable && (await addLogic(admin, enable)),
    ...settings,
  });
  const domainClass = await idOf(admin, 'DomainClass', { shortName: model });
  await admin.create('DynamicActionDomainClass', { dynamicAction: action, domainClass, ...binding });
  if (parameters) await addParameters(admin, action, parameters);
  return action;
}

export function start(client, { name }, body = {}, headers = {}) {
  return client.request('POST', `/api/actions/${encodeURIComponent(name)}/runs`, body, headers);
}

export function ended(client, { id }) {
  return client.get(`/api/action-runs/${id}?wait=90`);
}

/** The finished run, whether the action is async or not. */
export async function run(client, action, body) {
  const answer = await start(client, action, body);
  if (answer.status >= 300) throw new Error(`The run was refused: ${JSON.stringify(answer.body)}`);
  return answer.status === 202 ? ended(client, answer.body) : answer.body;
}

export async function messagesAbout(client, { id }) {
  return (await client.get('/api/messages')).items.filter(({ link }) => link === `/api/action-runs/${id}`);
}

export async function notes(admin, text) {
  return (await admin.post('/api/records/Note/search', { conditions: { text } })).total;
}

/** Script that goes on once there is a Customer of this name. */
export const waitFor = (name) => `while (!(await application.records.count('Customer', { name: '${name}' })));`;
