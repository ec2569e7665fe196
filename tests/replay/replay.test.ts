import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from '@temporalio/worker';
import { expect, test } from 'vitest';
import { WORKFLOW_TYPES } from '../../workflows/names.ts';
import { BUNDLE, CELL, HISTORIES, readable } from './histories.ts';

const recorded = readdirSync(HISTORIES).map((file) => {
  const history = JSON.parse(readFileSync(join(HISTORIES, file), 'utf8'));
  const { workflowId, workflowType } = history.events[0].workflowExecutionStartedEventAttributes;
  return { file, history, workflowId, type: workflowType.name };
});

/** Each history's error, or nothing where it replays. */
async function replay(histories) {
  const results = await Array.fromAsync(Worker.runReplayHistories({ workflowBundle: { codePath: BUNDLE } }, histories));
  return results.map(({ error }) => error);
}

test('the built workflows replay every recorded history', async () => {
  const errors = await replay(recorded);
  expect(errors.map((error, index) => [recorded[index].file, error])).toEqual(
    recorded.map(({ file }) => [file, undefined]),
  );
});

test('every workflow type has a history', () => {
  expect(recorded.map(({ type }) => type)).toEqual(expect.arrayContaining(Object.values(WORKFLOW_TYPES)));
});

test('a history that names another activity is rejected as non-deterministic', async () => {
  const altered = structuredClone(recorded[0]);
  const scheduled = altered.history.events.findLast((event) => event.activityTaskScheduledEventAttributes);
  scheduled.activityTaskScheduledEventAttributes.activityType.name = 'anotherActivity';
  expect(await replay([altered])).toMatchObject([
    { name: 'DeterminismViolationError', message: expect.stringContaining('anotherActivity') },
  ]);
});

test.for(recorded)("$file holds its job's id but no cell's text", ({ history, workflowId }) => {
  const text = readable(history);
  expect(text).toMatch(new RegExp(`id\\\\":(\\\\")?${workflowId.split('/').at(-1)}`));
  expect(text).not.toContain(CELL);
});
