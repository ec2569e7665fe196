// Swedish dates are written yyyy-MM-dd.
return { result: new Date().toLocaleDateString('sv', { timeZone: 'Europe/London' }) };
