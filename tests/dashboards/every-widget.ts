// A widget of each type, with logic that reads SALES.
export const MODELS = {
  Shop: { name: 'STRING' },
  Sale: {
    month: 'STRING',
    shop: { type: 'DOMAIN_OBJECT', to: 'Shop' },
    amount: { type: 'BIG_DECIMAL', scale: 2 },
    paid: 'BOOLEAN',
    due: 'ZONED_DATETIME',
  },
};

const due = new Date(Date.now() + 3.5 * 86_400_000).toISOString();

/** They add up to 2,100.50, and three of the four are paid. */
export const SALES = `month,shop.name,amount,paid,due
Jan,Quay,300.50,Y,${due}
Feb,Quay,700,Y,${due}
Mar,Market,200,Y,${due}
Apr,Market,900,N,${due}
`;

const READ = `const sales = await application.records.find('Sale');
  const total = Decimal.sum(...sales.map(({ amount }) => amount));
  const percent = sales.filter(({ paid }) => paid).length / sales.length;`;

const widget = (col, returned, config) => ({
  code: `${READ} return ${returned}`,
  options: { position: { col }, config },
});
const byMonth = widget(8, '{ data: sales }', { xField: 'month', yField: 'amount' });
const share = widget(6, '{ percent }');
const tiny = widget(8, '{ data: sales.map(({ amount }) => amount) }');

const BY_TYPE = {
  STATISTIC: widget(6, "{ title: 'Sold', value: total, direction: 'up' }", {
    title: 'Unseen',
    prefix: '£',
    precision: 2,
  }),
  COUNTDOWN: widget(6, "{ title: 'Next payment', value: Date.parse(sales[3].due) }"),
  MARKDOWN: widget(
    6,
    `{ data: '**' + sales.length + ' sales**, in [the list](/records/Sale)\\n\\n| Month | Amount |\\n|-|-:|\\n| Apr | ' + sales[3].amount + ' |\\n\\n- [x] Billed' }`,
  ),
  HTML: widget(6, `{ data: '<p>Our font-style: <b style="font-style: italic">' + sales[0].shop.label + '</b></p>' }`, {
    style: { fontSize: '18px' },
  }),
  LINE_CHART: byMonth,
  AREA_CHART: byMonth,
  COLUMN_CHART: byMonth,
  BAR_CHART: widget(8, '{ data: sales }', { xField: 'amount', yField: 'month', seriesField: 'shop' }),
  PIE_CHART: widget(8, '{ data: sales }', { angleField: 'amount', colorField: 'month', innerRadius: 0.6 }),
  HISTOGRAM: widget(8, '{ data: sales }', { binField: 'amount', binWidth: 400 }),
  GAUGE_CHART: share,
  LIQUID_CHART: share,
  RING_PROGRESS_CHART: share,
  PROGRESS_CHART: share,
  TINY_AREA_CHART: tiny,
  TINY_LINE_CHART: tiny,
  TINY_COLUMN_CHART: tiny,
  BI_DIRECTION_BAR: widget(12, '{ data: sales.map(({ month, amount }) => ({ month, amount, tax: amount / 5 })) }', {
    xField: 'month',
    yField: ['amount', 'tax'],
  }),
  BULLET_CHART: widget(12, "{ data: [{ title: 'Year', ranges: [3000], measures: [total], target: 2500 }] }", {
    ...{ xField: 'title', measureField: 'measures', rangeField: 'ranges', targetField: 'target' },
  }),
  DATATABLE: widget(
    24,
    '{ data: sales.map(({ month, shop, amount, paid }) => ({ SaleMonth: month, shop, amount, paid })) }',
  ),
};

/** Each is named as its type. */
export const EVERY_WIDGET = Object.fromEntries(
  Object.entries(BY_TYPE).map(([type, rest]) => [type, { type, ...rest }]),
);
