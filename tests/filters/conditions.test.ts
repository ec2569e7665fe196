import { expect, test } from 'vitest';
import { newShop, refusal, skus, where } from './shop.ts';

const { admin, north, south, b } = await newShop();

test.each([
  ['name', '=', 'Bolt', 'A'],
  ['name', '=', 'bolt', ''],
  ['name', '=', "' or true --", ''],
  ['name', '=', null, 'D'],
  ['name', '!=', 'Bolt', 'BCD'],
  ['name', '!=', null, 'ABC'],
  ['active', '=', false, 'B'],
  ['status', '=', 'On hold', 'B'],
  ['price', '=', 0.1, 'A'],
  ['price', '=', '0.101', ''],
  ['big', '=', '9007199254740993', 'A'],
  ['qty', '>', 2, 'C'],
  ['qty', '>', 1.5, 'BC'],
  ['qty', '<', 2, 'A'],
  ['qty', '>=', '2', 'BC'],
  ['price', '<=', 0.2, 'AB'],
  ['weight', '>', 0.5, 'B'],
  ['day', '>', '2024-01-02', 'C'],
  ['day', 'after', '2024-01-02', 'C'],
  ['day', 'before', '2024-01-02', 'A'],
  ['day', 'afterOrEqual', '2024-01-02', 'BC'],
  ['day', 'beforeOrEqual', '2024-01-02', 'AB'],
  ['due', '=', '2024-01-01 05:30:00', 'A'],
  ['due', 'after', '2024-01-01T00:00:00Z', 'B'],
  ['packed', 'before', '2024-01-02', 'A'],
  ['status', 'isOneOf', ['OPEN', 'ON_HOLD'], 'ABC'],
  ['status', 'isOneOf', ['ON_HOLD', null], 'BD'],
  ['status', 'isOneOf', [], ''],
  ['note', 'isOneOf', ['a\\b', '"{,}'], 'C'],
  ['qty', 'isNotAnyOf', [1, 2], 'CD'],
  ['qty', 'isNotAnyOf', [1, null], 'BC'],
  ['qty', 'isNotAnyOf', [], 'ABCD'],
  ['name', 'startsWith', 'bolt', 'A'],
  ['name', 'startsWith', 'éc', 'C'],
  ['name', 'endsWith', 'BOLT', 'AB'],
  ['name', 'contains', 'r b', 'B'],
  ['name', 'notContains', 'bolt', 'CD'],
  ['status', 'contains', 'hold', 'B'],
  ['note', 'contains', '%', 'A'],
  ['note', 'contains', '_', 'B'],
  ['note', 'contains', '\\', 'C'],
  ['markets', 'hasRelated', undefined, 'AB'],
  ['markets', 'hasNoRelated', undefined, 'CD'],
  ['big', 'isEmpty', undefined, 'CD'],
  ['big', 'isEmpty', true, 'CD'],
  ['big', 'isEmpty', null, 'CD'],
  ['parent', 'isNotEmpty', undefined, 'BC'],
  ['region', '=', north.id, 'AC'],
  ['region', '!=', { id: north.id }, 'BD'],
  ['region', 'isOneOf', [north, south.id], 'ABC'],
  ['markets', '=', north.id, 'A'],
  ['region.name', '=', 'North', 'AC'],
  ['region.name', '!=', 'North', 'BD'],
  ['region.code', 'isEmpty', undefined, 'D'],
  ['parent.parent.region.code', '=', 'N', 'C'],
  ['markets.name', 'endsWith', 'th', 'AB'],
  ['markets.name', '!=', 'North', 'BCD'],
  ['region.items.qty', '>', 5, 'AC'],
  ['markets.items.markets.code', '=', 'N', 'A'],
  ['id', '>', b.id, 'CD'],
  ['createdBy', '=', 'admin', 'ABCD'],
  ['parent.dateCreated', 'after', '2020-01-01', 'BC'],
])('%s %s %j finds "%s"', async (path, mode, value, expected) => {
  expect(await skus(admin, { conditions: where(path, mode, value) })).toBe(expected);
});

test('a list that the other side keeps can be filtered', async () => {
  const found = await admin.post('/api/records/Region/search', { conditions: where('items', 'hasNoRelated') });
  expect(found).toMatchObject({ total: 1, items: [{ name: 'West' }] });
});

test('a JSON number keeps all its digits', async () => {
  expect(await skus(admin, '{"conditions":{"big":9007199254740993}}')).toBe('A');
});

const [above, below] = [
  { matchMode: '>', value: 1 },
  { matchMode: '<', value: 10 },
];

test.each([
  [undefined, 'ABCD'],
  [{}, 'ABCD'],
  [{ status: 'OPEN', qty: 10 }, 'C'],
  [{ sku: ['A', 'D'] }, 'AD'],
  [{ sku: [] }, ''],
  [{ region: south }, 'B'],
  [{ conditions: where('qty', '>', 1) }, 'BC'],
  [{ qty: [above, below] }, 'B'],
  [{ from: { columnKey: 'qty', ...above }, to: { columnKey: 'qty', ...below } }, 'B'],
  [[{ columnKey: 'qty', ...above }, { status: 'OPEN' }], 'C'],
])('the form %j finds "%s"', async (conditions, expected) => {
  expect(await skus(admin, { conditions })).toBe(expected);
});

test.each([
  [{ nmae: 'x' }, 'unknown_field', 'Did you mean "name"?'],
  [{ 'region.cde': 'x' }, 'unknown_field', 'Did you mean "code"?'],
  [{ 'name.length': 1 }, 'invalid_path', 'must end there'],
  [{ 'parent.parent.parent.parent.parent.sku': 'A' }, 'path_too_long', 'more than 4'],
  [where('name', 'contain', 'x'), 'unknown_match_mode', 'Did you mean "contains"?'],
  [where('qty', 'contains', '1'), 'unfit_match_mode', 'INTEGER'],
  [where('name', '>', 'a'), 'unfit_match_mode', 'startsWith'],
  [where('qty', 'after', 1), 'unfit_match_mode', '>='],
  [where('name', 'hasRelated'), 'unfit_match_mode', 'isNotEmpty'],
  [where('name', '='), 'value_required', 'give a value'],
  [where('qty', '>', null), 'value_required', 'empty'],
  ...['isEmpty', 'isNotEmpty', 'hasRelated', 'hasNoRelated'].map((mode) => [
    where('markets', mode, false),
    'unexpected_value',
    'takes no value',
  ]),
  ...['contains', 'notContains', 'startsWith', 'endsWith'].map((mode) => [
    where('name', mode, null),
    'value_required',
    'use isEmpty',
  ]),
  [{ name: `\${currentUser}` }, 'unknown_placeholder', 'Did you mean "currentUsername"?'],
  [{ updatedBy: 'x' }, 'unknown_field', 'Did you mean "lastUpdatedBy"?'],
  [where('qty', '=', [1]), 'wrong_type', 'isOneOf'],
  [{ day: '2024-02-30' }, 'impossible_date', '"day"'],
  [{ status: 'GONE' }, 'invalid_option', 'ON_HOLD'],
  [{ region: 'North' }, 'invalid_id', 'not a record id'],
  [{ name: 'a\0' }, 'invalid_text', 'NUL'],
  [{ qty: { matchmode: '>', value: 1 } }, 'invalid_condition', 'needs a matchMode'],
  [['qty'], 'invalid_condition', 'Write conditions as'],
  [Array(51).fill({ qty: 1 }), 'too_many_conditions', 'at most 50'],
])('mistake %# is refused and explained', async (conditions, code, words) => {
  expect(await refusal(admin, { conditions })).toMatchObject({
    status: 422,
    code,
    detail: expect.stringContaining(words),
  });
});
