const { company, customerCode, email, onContract, startDate, discount } = convertedValues;
const { organization } = userContext;

const customer = await application.records.create('Customer', { code: customerCode, name: company, email, organization });
if (onContract) {
  const terms = { startDate, discountPercent: discount };
  await application.records.create('Contract', { number: `CT-${customerCode}`, customer, organization, ...terms });
}
