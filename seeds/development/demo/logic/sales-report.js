const since = parameters.since && { orderDate: { matchMode: 'afterOrEqual', value: parameters.since } };
const found = await application.records.find('Order', since, { sort: 'orderDate' });
const orders = found.filter(({ status }) => status !== 'CANCELLED');

// The apostrophe keeps a spreadsheet from running a name as a formula.
const cell = (text) => `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
const lines = ['order,date,customer,total'];
for (const [index, order] of orders.entries()) {
  await application.progress(index / orders.length, order.number);
  const [{ sum }] = await application.records.aggregate('OrderLine', { conditions: { order: order.id }, sum: 'amount' });
  const total = new Decimal(sum.amount ?? 0).plus(order.freight ?? 0).toFixed(2);
  lines.push([cell(order.number), order.orderDate, cell(order.customer.label), total].join(','));
}
return {
  execResult: `${orders.length} orders`,
  download: await application.files.create({ name: 'sales.csv', data: `${lines.join('\n')}\n` }),
};
