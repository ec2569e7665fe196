return { result: object?.status === 'SHIPPED' ? 'readonly' : 'editable' };
