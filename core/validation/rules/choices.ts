import { z } from 'zod';
import { can } from '../../records/actor.ts';
import { quoted } from '../../values/unreadable.ts';
import { someOf } from '../../values/wording.ts';
import { listArgument, nameArgument, storedTexts } from '../arguments.ts';
import { BadRule, eachValue, NUMBERS, rule, TEXT } from '../rule.ts';

export const CHOICE_RULES = {
  CodeTable: rule({
    schema: z.strictObject({ TableName: nameArgument }),
    fits: [...TEXT, 'INTEGER', 'LONG'],
    compile({ TableName }, { field, codeTables }) {
      const [name, codes] = [quoted(TableName), codeTables?.get(TableName)];
      if (!codes) {
        const fault = `cannot be checked: there is no code table ${name}. Create it, or correct the field's CodeTable rule`;
        return eachValue(field, 'invalid_rule', () => fault);
      }
      const current = [...codes.keys()].filter((code) => !codes.get(code));
      const choices = current.length > 0 ? `Choose from ${someOf(current)}` : 'It has no current codes';
      return eachValue(field, 'invalid_code', (text, { actor }) => {
        const obsolete = codes.get(text);
        if (obsolete === false) return undefined;
        if (!can(actor, 'GET', 'CodeTableValue')) return `is not a current code in the code table ${name}`;
        return `is ${obsolete ? 'obsolete' : 'not'} in the code table ${name}. ${choices}`;
      });
    },
  }),
  ValidValues: rule({
    schema: z.strictObject({ ValuesArray: listArgument }),
    fits: [...TEXT, ...NUMBERS],
    compile({ ValuesArray }, { field, timeZone }) {
      if (ValuesArray.length === 0) throw new BadRule('ValuesArray needs at least one value.');
      const valid = storedTexts('ValuesArray', ValuesArray, field, timeZone);
      const fault = `must be one of ${someOf([...valid])}`;
      return eachValue(field, 'invalid_value', (text) => (valid.has(text) ? undefined : fault));
    },
  }),
};
