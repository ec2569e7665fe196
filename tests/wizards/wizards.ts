import { addLogic } from '../actions/actions.ts';

let made = 0;

async function find(admin, model, conditions) {
  return (await admin.post(`/api/records/${model}/search`, { conditions })).items[0];
}

async function addField(admin, wizardStep, name, spec) {
  const { type, to, options, ...instance } = typeof spec === 'string' ? { type: spec } : spec;
  const referenceClazz = to && (await find(admin, 'DomainClass', { shortName: to }));
  const dynamicField =
    (await find(admin, 'DynamicFieldDefinition', { name })) ??
    (await admin.create('DynamicFieldDefinition', { name, fieldType: type, referenceClazz, optionsJson: options }));
  return admin.create('DynamicFieldInstance', { wizardStep, dynamicField, ...instance });
}

/**
 * `steps` are `{ name: { code?, fields? } }`, in order, and `fields` are `{ name: 'TYPE' | { type, to, options, ...instance } }`.
 * A field's name keeps its first type in a tenant. Gives the form, with its `steps` and their `fields` by name.
 */
export async function addWizard(admin, steps, settings = {}) {
  const form = await admin.create('DynamicForm', { name: `wizard ${++made}`, type: 'WIZARD', ...settings });
  const added = {};
  for (const [displaySequence, [name, { code, fields = {} }]] of Object.entries(steps).entries()) {
    const coreLogic = code && (await addLogic(admin, code));
    const step = await admin.create('DynamicFormWizardStep', { name, form, displaySequence, coreLogic });
    added[name] = { ...step, fields: {} };
    for (const [field, spec] of Object.entries(fields))
      added[name].fields[field] = await addField(admin, step, field, spec);
  }
  return { ...form, steps: added };
}

/** The functions whose names start with "try" give the whole answer, and do not throw on a refusal. */
export function tryStart(client, { name }, { query = '', formValues, headers } = {}) {
  return client.request('POST', `/api/wizards/${encodeURIComponent(name)}/runs?${query}`, { formValues }, headers);
}

function bodyOf({ status, body }) {
  if (status >= 300) throw new Error(`The wizard answered ${status}: ${JSON.stringify(body)}`);
  return body;
}

export async function start(client, wizard, options) {
  return bodyOf(await tryStart(client, wizard, options));
}

/** Submits the step that `run` shows. `more` joins the body, but for `wait`. */
export function trySubmit(client, run, formValues, { wait, ...more } = {}) {
  const path = `/api/wizard-runs/${run.id}/steps${wait === undefined ? '' : `?wait=${wait}`}`;
  return client.request('POST', path, { stepName: run.step.name, formValues, ...more });
}

export function read(client, { id }) {
  return client.get(`/api/wizard-runs/${id}`);
}

/** The run once no step of it is pending. */
export function settled(client, { id }) {
  return client.get(`/api/wizard-runs/${id}?wait=90`);
}

/** The run after the step, even if the server first answers 202. */
export async function submit(client, run, formValues, more) {
  const after = bodyOf(await trySubmit(client, run, formValues, more));
  return after.pending ? settled(client, run) : after;
}

/** Starts a wizard and submits a step for each of the values. */
export async function walk(client, wizard, ...allValues) {
  let run = await start(client, wizard);
  for (const formValues of allValues) run = await submit(client, run, formValues);
  return run;
}

export function back(client, { id }, body = {}) {
  return client.post(`/api/wizard-runs/${id}/back`, body);
}

export function cancel(client, { id }) {
  return client.post(`/api/wizard-runs/${id}/cancel`);
}

export async function execRecords(admin, { id }) {
  return (await admin.post('/api/records/DynamicWizardExecRecord/search', { conditions: { run: id } })).items;
}

/** An answer's status with its problems, each as "column code", or else with its own code. */
export function refusal({ status, body }) {
  return [status, ...(body.problems?.map(({ column, code }) => `${column} ${code}`) ?? [body.code])];
}
