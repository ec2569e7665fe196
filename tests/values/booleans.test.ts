import { expect, test } from 'vitest';
import { readBoolean } from '../../core/values/booleans.ts';
import { messageOf, outcome } from './outcomes.ts';

test.each(['Y', 'y', 'Yes', 'YES', 'yEs', 'true', 'TRUE', 'True', 'T', 't', '是', '1'])('%s is true', (text) => {
  expect(readBoolean(text)).toBe(true);
});

test.each(['N', 'n', 'No', 'NO', 'false', 'FALSE', 'False', 'F', 'f', '否', '0'])('%s is false', (text) => {
  expect(readBoolean(text)).toBe(false);
});

test.each(['maybe', '2', '-1', '1.0', 'on', 'constructor'])('%s is refused and quoted', (text) => {
  expect(outcome(readBoolean(text))).toBe('!not_a_boolean');
  expect(messageOf(readBoolean(text))).toContain(`"${text}"`);
});
