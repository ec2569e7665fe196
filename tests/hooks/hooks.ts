let made = 0;

/** Attaches a new script to a model. */
export async function addHook(admin, model, hookType, code, more = {}) {
  const name = `${model} ${hookType} ${++made}`;
  const coreLogic = await admin.create('DynamicLogic', { name, code });
  const objectType = (await admin.by('DomainClass', 'shortName'))[model];
  return admin.create('DynamicObjectHook', { name, objectType, hookType, coreLogic, ...more });
}

/** A new model with these hooks, so that the tests of a file can share a tenant. */
export async function hooked(admin, hooks, fields = {}) {
  const model = `Hooked${++made}`;
  await admin.define({
    [model]: { code: { type: 'STRING', unique: true }, qty: 'INTEGER', note: 'STRING', ...fields },
  });
  for (const [type, code] of Array.isArray(hooks) ? hooks : Object.entries(hooks)) {
    await addHook(admin, model, type, code.replaceAll('$MODEL', model));
  }
  const path = (record) => `/api/records/${model}${record ? `/${record.id}` : ''}`;
  const execRecords = async () =>
    (await admin.records('DynamicObjectHookExecRecord')).filter((each) => each.model === model);
  return { model, path, execRecords };
}
