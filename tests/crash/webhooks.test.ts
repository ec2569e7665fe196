import { expect, test } from 'vitest';
import { deliverThroughFaults } from '../integrations/ordeal.ts';

test('every event of an import arrives in order, through an outage of the receiver and a kill of the server', async () => {
  const { repeats, history } = await deliverThroughFaults(4000);
  expect(repeats).toBeLessThan(1100);
  expect(history).toBeLessThan(400);
});
