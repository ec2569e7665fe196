const JOBS = { Imports: 'ImportRecord', Actions: 'DynamicActionExecRecord', Webhooks: 'DynamicIntegrationExecRecord' };
const OUTCOMES = {
  succeeded: ['SUCCESS'],
  partly: ['PARTIAL_SUCCESS', 'SUCCESS_WITH_WARNING'],
  failed: ['FAILED', 'REFUSED'],
  running: ['NOT_START', 'RUNNING', 'PAUSED'],
};
const data = [];
for (const [job, model] of Object.entries(JOBS)) {
  const groups = await application.records.aggregate(model, { groupBy: 'status' });
  const row = { job };
  for (const [outcome, statuses] of Object.entries(OUTCOMES))
    row[outcome] = groups.reduce((total, { group, count }) => total + (statuses.includes(group.status) ? count : 0), 0);
  data.push(row);
}
return { data };
