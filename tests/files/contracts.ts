export const CONTRACTS = {
  Contract: {
    code: { type: 'STRING', unique: true },
    pages: 'INTEGER',
    scan: 'FILE',
    annexes: { type: 'FILE', multiple: true },
    parent: { type: 'DOMAIN_OBJECT', to: 'Contract' },
  },
};

export function upload(client, name, content = name, headers = {}) {
  return client.call('POST', `/api/files?${new URLSearchParams({ name })}`, Buffer.from(content), headers);
}

export function download(client, { id }) {
  return client.request('GET', `/api/files/${id}`);
}

export async function storedFiles(admin) {
  return (await admin.sql('select count(*)::integer as n from _files'))[0].n;
}

export async function addDynamicField(admin, model, label, definition, settings) {
  const dynamicField = await admin.create('DynamicFieldDefinition', definition);
  const objectType = (await admin.by('DomainClass', 'shortName'))[model];
  await admin.create('DynamicFieldInstance', {
    type: 'DOMAIN_OBJECT_FIELD',
    label,
    dynamicField,
    objectType,
    ...settings,
  });
}
