/** Gives `model` a dynamic field of a new definition. What is not the definition's goes to the instance. */
export async function addDynamicField(admin, model, name, spec) {
  const { type, to, options, ...settings } = typeof spec === 'string' ? { type: spec } : spec;
  const classes = await admin.by('DomainClass', 'shortName');
  const definition = await admin.create('DynamicFieldDefinition', {
    name,
    fieldType: type,
    optionsJson: options,
    referenceClazz: classes[to],
  });
  const instance = await admin.create('DynamicFieldInstance', {
    dynamicField: definition,
    objectType: classes[model],
    ...settings,
  });
  return { definition, instance };
}

export async function addDynamicFields(admin, model, specs) {
  for (const [name, spec] of Object.entries(specs)) await addDynamicField(admin, model, name, spec);
}
