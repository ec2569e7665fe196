const shipped = await application.records.count('Order', { status: 'SHIPPED' });
const all = await application.records.count('Order', { status: { matchMode: '!=', value: 'CANCELLED' } });
return { percent: all === 0 ? null : shipped / all };
