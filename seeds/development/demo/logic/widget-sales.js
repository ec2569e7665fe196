const conditions = { 'order.status': { matchMode: '!=', value: 'CANCELLED' } };
const [{ sum }] = await application.records.aggregate('OrderLine', { conditions, sum: 'amount' });
return { value: sum.amount ?? 0 };
