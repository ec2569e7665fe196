const line = hookType === 'BEFORE_CREATE' ? object : newObject;

if (line.product && line.unitPrice === null) {
  const product = await application.records.get('Product', line.product.id);
  line.unitPrice = product?.price;
}
if (line.unitPrice && line.quantity) line.amount = new Decimal(line.unitPrice).times(line.quantity);
