// Each widget says in its options what to group by, and what to call the groups.
const { groupBy, labels = {} } = widget.options;
const conditions = { 'order.status': { matchMode: '!=', value: 'CANCELLED' } };
const groups = await application.records.aggregate('OrderLine', { conditions, groupBy, sum: 'amount' });
const data = groups.map(({ group, sum }) => ({
  name: labels[group[groupBy]] ?? group[groupBy] ?? 'Other',
  sales: sum.amount ?? 0,
}));
return { data: data.sort((a, b) => b.sales - a.sales).slice(0, 10) };
