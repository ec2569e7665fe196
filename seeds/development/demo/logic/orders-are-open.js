return {
  result: objects.every(({ status }) => status === 'NEW' || status === 'ROASTING'),
  message: 'Only new orders and those being roasted can be shipped.',
};
