// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the product's placeholders
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { dateText } from '../../core/actions/date-text.ts';
import { commandFrom, faultOfCommand } from '../../core/logic/command-line.ts';
import { fillPlaceholders } from '../../core/logic/placeholders.ts';
import { settingsFrom } from '../../core/settings.ts';

const VALUES = {
  a: 'x y',
  'Seal Type': 's',
  n: -5,
  none: null,
  list: ['p', 'q'],
  object: { id: 1, ref: null },
  dash: '-rf',
};

test.for([
  ['  p  ${a}\t--to=${a}!\n', ['x y', '--to=x y!']],
  [`p "one two" 'it''s' "" \\"q a\\ b`, ['one two', 'its', '', '"q', 'a b']],
  [`p "a|b" '$(x)' 'c:\\d' "e\\f" 'g\\' "\\""`, ['a|b', '$(x)', 'c:\\d', 'e\\f', 'g\\', '"']],
  ['p one \\\n two', ['one', 'two']],
  [
    "p ${Seal Type} '${n}' ${none} ${list} ${object} ${object.id} ${object.ref.label}",
    ['s', '-5', '', 'p,q', '{"id":1,"ref":null}', '1', ''],
  ],
  ['p $${a} $HOME *', ['${a}', '$HOME', '*']],
  ['p --name=${dash} -- ${dash}', ['--name=-rf', '--', '-rf']],
  [`sh -c 'echo "$1"' sh \${a}`, ['-c', 'echo "$1"', 'sh', 'x y']],
])('%j has the arguments %j', ([code, args]) => {
  expect(commandFrom(code, VALUES).args).toEqual(args);
});

test.for([
  ['p a | q', 'No shell'],
  ['p > out', 'No shell'],
  ['p $(q)', 'No shell'],
  ['p\nq', 'a second line'],
  ['p "open', 'does not close'],
  ['${a} x', 'name of a program'],
  ['', 'name of a program'],
  ['/bin/bash -ec "echo ${a}"', 'as code'],
  ['env sh -c -- ${a}', 'as code'],
])('%j is refused: %s', ([code, fault]) => {
  expect(faultOfCommand(code)).toContain(fault);
});

test.for([
  ['p ${dash}', 'pass for an option'],
  ['p ""${none}${dash}', 'pass for an option'],
  ['p ${lst}', 'Did you mean "list"?'],
  ['p ${object.constructor}', 'has no value'],
])('%j cannot be filled in: %s', ([code, fault]) => {
  expect(() => commandFrom(code, VALUES)).toThrow(fault);
});

test('any value is exactly one argument, and is never filled in again', () => {
  const text = fc.string({ unit: fc.constantFrom(...' \n"\'\\$&;|`-{}a', '${v}', '$&') });
  const property = fc.property(text, (v) => {
    expect(commandFrom('p -- ${v} "<${v}>"', { v }).args).toEqual(['--', v, `<${v}>`]);
    expect(fillPlaceholders('<${v}>', { v })).toBe(`<${v}>`);
  });
  fc.assert(property, { seed: 7 });
});

test.for([
  ['2026-01-05', 'UTC', '2026-01-05 00:00:00 UTC'],
  ['2026-07-05T08:30:00.25', 'America/New_York', '2026-07-05 08:30:00 EDT'],
  ['2026-03-08T02:30:00', 'America/New_York', '2026-03-08 02:30:00 EDT'],
  ['2026-01-05T05:00:00Z', 'America/New_York', '2026-01-05 00:00:00 EST'],
])('%s in %s is passed as %s', ([value, zone, text]) => {
  expect(dateText(value, zone)).toBe(text);
});

test.for([
  [{ MILLRACE_COMMANDS: 'ls, bin/tool' }, '"bin/tool" is neither'],
  [{ MILLRACE_LLM_URL: 'localhost:8080' }, 'must look like'],
  [{ MILLRACE_LLM_URL: 'http://localhost/v1' }, 'needs MILLRACE_LLM_MODEL'],
])('the settings %j are refused', ([environment, fault]) => {
  expect(() => settingsFrom(environment)).toThrow(fault);
});
