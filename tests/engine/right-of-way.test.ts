import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { RightOfWay } from '../../core/right-of-way.ts';

beforeEach(() => vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => vi.useRealTimers());

/** How long `give` waits, by the fake clock. */
async function wait(way) {
  const start = performance.now();
  let end = null;
  void way.give().then(() => {
    end = performance.now();
  });
  for (await vi.advanceTimersByTimeAsync(0); end === null; ) await vi.advanceTimersByTimeAsync(1);
  return end - start;
}

test('long work waits until a new request is answered', async () => {
  const way = new RightOfWay();
  expect(await wait(way)).toBe(0);
  setTimeout(way.claim(), 12);
  expect(await wait(way)).toBe(12);
});

test('a request that never ends holds it up once', async () => {
  const way = new RightOfWay();
  way.claim();
  expect(await wait(way)).toBe(40);
  await vi.advanceTimersByTimeAsync(1000);
  expect(await wait(way)).toBe(0);
});

test('however many requests come, it keeps two thirds of the time', async () => {
  const way = new RightOfWay();
  let given = 0;
  for (let own = 0; own < 800; own += 10) {
    way.claim();
    given += await wait(way);
    await vi.advanceTimersByTimeAsync(10);
  }
  expect(given).toBe(400);
});
