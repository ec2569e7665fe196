const { startDate, endDate } = requestData.formValues;
return { valid: !startDate || !endDate || endDate >= startDate, message: 'A contract cannot end before it starts.' };
