import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';

const admin = await newTenant({
  Contract: { name: 'STRING', title: 'STRING' },
  Party: { name: 'STRING', code: 'STRING' },
});
await admin.mustLoad('Party', 'name,code\nAcme,AC\nBolt,BO\n');
await admin.mustLoad(
  'DynamicFieldDefinition',
  `name(*),fieldType,optionsJson,label,referenceClazz.fullName
tags,String,"[""One-time"",""Low, risk""]",Tags,
amount,Big decimal,,Amount,
heading,STRING,,Title,
buyer,OBJECT,,Buyer,Party
signers,OBJECT,,Signers,tech.example.User
dropped,BOOLEAN,,Delete flag,
`,
);
const INSTANCES = `type,label,dynamicField.name(*),objectType.shortName(*),multiple
Domain object field,,tags,Contract,Y
,Total Amount,amount,Contract,
,,heading,Contract,
,Acct. holder,buyer,Contract,
,,signers,Contract,Y
,,dropped,Contract,
`;
await admin.mustLoad('DynamicFieldInstance', INSTANCES);

let rows = 0;

async function imported(header, cells) {
  const name = `C${++rows}`;
  const file = `name(*),${header}\n${name},${cells}\n`;
  await admin.mustLoad('Contract', file);
  expect(outcomes(await admin.load('Contract', file))).toEqual({ unchanged: 1 });
  return (await admin.by('Contract', 'name'))[name];
}

test('instances whose labels are left blank import again unchanged', async () => {
  expect(outcomes(await admin.load('DynamicFieldInstance', INSTANCES))).toEqual({ unchanged: 6 });
});

test.each([
  ['Total Amount(#)', '1.50', { df_amount: '1.5' }],
  ['total_amount (#)', '2', { df_amount: '2' }],
  ['amount(#)', '3', { df_amount: '3' }],
  ['df_amount', '4', { df_amount: '4' }],
  ['Total Amount', '5', { df_amount: '5' }],
  ['Title,Title(#)', 'own,dynamic', { title: 'own', df_heading: 'dynamic' }],
  ['Acct. holder(#)', 'Acme', { df_buyer: { label: 'Acme' } }],
  ['Acct. holder.code(#)', 'BO', { df_buyer: { label: 'Bolt' } }],
  ['df_buyer.code', 'AC', { df_buyer: { label: 'Acme' } }],
  ['Signers.username[:](#)', '[admin:admin]', { df_signers: [{ label: 'admin' }] }],
  ['DELETE_FLAG,Delete flag(#)', 'N,Y', { df_dropped: true }],
  ['Tags(#)', String.raw`"[\"One-time\",\"Low, risk\"]"`, { df_tags: ['One-time', 'Low, risk'] }],
  ['Tags(#)', '"[one-time, ]"', { df_tags: ['One-time'] }],
  ['Tags(#)', '"Low, risk"', { df_tags: ['Low, risk'] }],
  ['Tags(#)', '[]', { df_tags: [] }],
])('the column %s reads %s', async (header, cells, values) => {
  expect(await imported(header, cells)).toMatchObject(values);
});

test.each([
  ['Total Amont(#)', 'Did you mean "Total Amount(#)"?'],
  ['name(#)', '"name" is not a dynamic field'],
  ['Tags(#),df_tags', 'both stand for df_tags'],
  ['Tags[;](#)', 'takes no list mark'],
])('the header %s is refused', async (header, message) => {
  expect((await admin.load('Contract', `${header}\n`)).error).toContain(message);
});

test('a bad dynamic cell fails its row, and nothing of that row is stored', async () => {
  const kept = await imported('title,Total Amount(#)', 'old,1');
  const bad = ['[One-time,Risky]', '[One-time', '[""One-time"",]', '[[1]]', String.raw`[""\u0000""]`];
  const lines = bad.map((cell, index) => `${index === 0 ? kept.name : 'new'},new,2,"${cell}"`);
  const job = await admin.load('Contract', `name(*),title,Total Amount(#),Tags(#)\n${lines.join('\n')}\nfine,,,\n`);
  expect(outcomes(job)).toEqual({ failed: 5, created: 1 });
  expect((await admin.rows(job)).map(({ problems: [{ column, code }] }) => `${column} ${code}`)).toEqual([
    'Tags(#) invalid_option',
    ...Array(4).fill('Tags(#) invalid_list'),
  ]);
  const records = await admin.by('Contract', 'name');
  expect([records[kept.name], records.new]).toEqual([kept, undefined]);
});
