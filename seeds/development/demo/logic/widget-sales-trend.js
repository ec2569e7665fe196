const conditions = { 'order.status': { matchMode: '!=', value: 'CANCELLED' } };
const groupBy = 'order.orderDate';
const days = await application.records.aggregate('OrderLine', { conditions, groupBy, sum: 'amount' });
return { data: days.slice(-30).map(({ sum }) => sum.amount ?? 0) };
