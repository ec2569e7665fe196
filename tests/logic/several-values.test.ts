import { expect, test } from 'vitest';
import { readText } from '../../core/models/data-types.ts';

const read = (text) => readText({ type: 'INTEGER', multiple: true }, text, { timeZone: 'UTC' });

test('a cell of several values keeps each once', () => {
  expect(read('[2,1,2]')).toBe('[2,1]');
});

test('several values without brackets get a hint', () => {
  expect(read('1,x').message).toContain('in brackets');
  expect(read('[1,x]').message).not.toContain('in brackets');
});
