const { company, onContract } = convertedValues;
if (await application.records.count('Customer', { name: company })) {
  throw new CustomLogicInterruptException(`${company} is a customer already.`);
}
return {
  formValues: { df_customerCode: `C-${101 + (await application.records.count('Customer'))}` },
  nextStepName: onContract ? 'Contract' : 'Confirm',
};
