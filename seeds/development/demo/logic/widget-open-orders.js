const STATUSES = { NEW: 'New', ROASTING: 'Being roasted', ON_HOLD: 'On hold' };
const open = { status: { matchMode: 'isOneOf', value: Object.keys(STATUSES) } };
const orders = await application.records.find('Order', open, { sort: 'orderDate', limit: 100 });
return {
  data: orders.map(({ id, number, customer, orderDate, status }) => ({
    order: { label: number, link: `/records/Order/${id}` },
    customer,
    ordered: orderDate,
    status: STATUSES[status],
  })),
};
