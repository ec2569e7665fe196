const products = await application.records.find('Product', { discontinued: false }, { sort: 'unitsInStock', limit: 10 });
return { data: products.map(({ name, unitsInStock }) => ({ name, units: unitsInStock })) };
