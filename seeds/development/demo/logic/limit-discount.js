const highest = (await application.config('sales.highestDiscount')) ?? 100;
return {
  valid: new Decimal(destColumnValue ?? 0).lessThanOrEqualTo(highest),
  message: `A new customer gets at most ${highest} percent.`,
};
