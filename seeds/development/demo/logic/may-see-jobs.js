// A read that the viewer has no right to is refused.
try {
  for (const model of ['ImportRecord', 'DynamicActionExecRecord', 'DynamicIntegrationExecRecord'])
    await application.records.find(model, null, { limit: 1 });
  return { result: true };
} catch {
  return { result: false };
}
