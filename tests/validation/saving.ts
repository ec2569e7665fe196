/** A field with one base rule. */
export function ruled(type, rule, given, more = {}) {
  return { type, rules: [{ rule, arguments: given }], ...more };
}

/** The problems that a save is refused with, or none. `record` makes it an update. */
export async function problems(client, model, values, record) {
  const path = `/api/records/${model}`;
  const { status, body } = await client.request(
    record ? 'PATCH' : 'POST',
    record ? `${path}/${record.id}` : path,
    values,
  );
  if (status >= 300 && !body.problems) throw new Error(`${status}: ${JSON.stringify(body)}`);
  return status < 300 ? [] : body.problems;
}

export async function codes(...save) {
  return (await problems(...save)).map(({ column, code }) => `${column} ${code}`);
}

export async function addRule(admin, model, fieldName, rule, given) {
  const domainClass = (await admin.by('DomainClass', 'shortName'))[model];
  return admin.create('ValidationRule', { domainClass, fieldName, rule, arguments: given });
}

export async function addCodeTable(admin, name, current, obsolete = []) {
  const codeTable = await admin.create('CodeTable', { name });
  for (const code of [...current, ...obsolete]) {
    await admin.create('CodeTableValue', { codeTable, code, obsolete: obsolete.includes(code) });
  }
  return codeTable;
}

export async function definitionOf(admin, model, name) {
  return (await admin.records('DomainClassField')).find(
    (each) => each.domainClass.label === model && each.name === name,
  );
}
