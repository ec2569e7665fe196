return sourceColumnValue === 'SHIPPED' ? { display: 'show' } : { display: 'hide', value: null };
