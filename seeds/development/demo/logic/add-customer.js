const { company, customerCode, email, onContract, startDate, discount } = convertedValues;
const { organization } = userContext;

if (await application.records.count('Customer', { code: customerCode })) {
  throw new CustomLogicInterruptException(`Another customer has the code ${customerCode}.`);
}
const customer = await application.records.create('Customer', { code: customerCode, name: company, email, organization });
if (onContract) {
  const terms = { startDate, discountPercent: discount };
  await application.records.create('Contract', { number: `CT-${customerCode}`, customer, organization, ...terms });
}
