for (const order of objects) {
  await application.records.update('Order', order, {
    status: 'SHIPPED',
    shippedAt: new Date(),
    freight: parameters.freight ?? order.freight,
  });
}
return { execResult: `Shipped ${objects.map(({ number }) => number).join(', ')}.` };
