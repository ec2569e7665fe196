const product = await application.records.get('Product', sourceColumnValue);
return { value: product?.price };
