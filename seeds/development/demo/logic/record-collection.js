const [order] = await application.records.find('Order', { number: String(parameters.order) });
if (!order) return { found: false };

if (order.status !== 'SHIPPED') await application.records.update('Order', order, { status: 'SHIPPED', shippedAt: requestTime });
return { found: true };
