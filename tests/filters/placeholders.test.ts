import { afterEach, expect, test, vi } from 'vitest';
import { findMatching } from '../../core/filters/search.ts';
import { modelNamed } from '../../core/models/catalog.ts';
import { systemActor } from '../../core/records/actor.ts';
import { transact } from '../../core/records/tx.ts';
import { core, newTenant } from '../support/tenant.ts';
import { refusal, skus, where } from './shop.ts';

const Item = { sku: 'STRING', name: 'STRING', day: 'LOCAL_DATE', local: 'LOCAL_DATETIME', due: 'ZONED_DATETIME' };
// Adelaide is 9:30 ahead of UTC until its clocks go forward on 6 October 2024, and 10:30 after that.
const admin = await newTenant({ Item }, { timeZone: 'Australia/Adelaide' });
await admin.mustLoad(
  'Item',
  `sku,name,day,local,due
Hour,,,2024-11-17T01:00:00,2024-11-16T14:30:00Z
Day,ann,2024-11-17,2024-11-17T00:00:00,2024-11-16T13:30:00Z
Week,Branch,2024-11-11,2024-11-11T00:00:00,2024-11-10T13:30:00Z
Month,sales,2024-11-01,2024-11-01T00:00:00,2024-10-31T13:30:00Z
Quarter,,2024-10-01,2024-10-01T00:00:00,2024-09-30T14:30:00Z
Year,,2024-01-01,2024-01-01T00:00:00,2023-12-31T13:30:00Z
`,
);
const organization = await admin.create('Organization', { name: 'Branch' });
const ann = await admin.newUser('ann', { Item: ['GET'] }, { organization });
await admin.create('UserGroup', { user: ann.user, group: await admin.create('Group', { name: 'sales' }) });

const current = (name) => `\${current${name}}`;

afterEach(() => vi.restoreAllMocks());

test.each(['Hour', 'Day', 'Week', 'Month', 'Quarter', 'Year'])(
  "the current %s begins by the tenant's clocks, where Sunday has begun before it has in UTC",
  async (period) => {
    vi.spyOn(Date, 'now').mockReturnValue(Date.parse('2024-11-16T15:10:00Z'));
    const found = await transact(core, systemActor(admin.tenant), async (tx) => {
      const find = async (field) =>
        (await findMatching(tx, modelNamed(tx.catalog, 'Item'), { conditions: { [field]: current(period) } }))[0]?.sku;
      return [await find('due'), await find('local'), await find('day')];
    });
    expect(found).toEqual([period, period, period === 'Hour' ? 'Day' : period]);
  },
);

test.each([
  ['=', current('Username'), 'Day'],
  ['=', current('Organization'), 'Week'],
  ['startsWith', current('Username'), 'Day'],
  ['isOneOf', current('UserGroups'), 'DayMonth'],
  ['isOneOf', [current('UserGroups'), current('Organization')], 'DayWeekMonth'],
  ['isNotAnyOf', current('UserGroups'), 'HourWeekQuarterYear'],
  ['contains', `not ${current('Username')}`, ''],
])('name %s %j finds "%s"', async (mode, value, expected) => {
  expect(await skus(ann, { conditions: where('name', mode, value) })).toBe(expected);
});

test.each([
  [{ name: current('Usernam') }, 'unknown_placeholder'],
  [{ name: current('UserGroups') }, 'wrong_type'],
  [{ name: current('Day') }, 'wrong_type'],
  [{ day: current('Username') }, 'wrong_type'],
])('%j is refused', async (conditions, code) => {
  expect(await refusal(ann, { conditions })).toMatchObject({ status: 422, code });
});
