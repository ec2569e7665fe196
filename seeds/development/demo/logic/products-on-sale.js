const onSaleWith = (field) =>
  application.records.find(
    'Product',
    { discontinued: false, ...(keyword && { [field]: { matchMode: 'contains', value: keyword } }) },
    { sort: 'name', limit: 50 },
  );
return { result: [...(await onSaleWith('sku')), ...(await onSaleWith('name'))] };
