const [{ sum }] = await application.records.aggregate('ImportRecord', { sum: ['total', 'failed', 'skipped'] });
const total = Number(sum.total);
return { percent: total === 0 ? null : 1 - (Number(sum.failed) + Number(sum.skipped)) / total };
