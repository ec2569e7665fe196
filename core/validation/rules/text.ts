import { SaxesParser } from 'saxes';
import { z } from 'zod';
import { quoted } from '../../values/unreadable.ts';
import { counted } from '../../values/wording.ts';
import { argument, itemsOf, textArgument } from '../arguments.ts';
import { eachValue, NO_ARGUMENTS, type Rule, rule, TEXT } from '../rule.ts';

/** A rule without arguments about the form of a text. */
function form(code: string, fault: string, isGood: (text: string) => boolean): Rule {
  return {
    schema: NO_ARGUMENTS,
    fits: TEXT,
    single: true,
    compile: (_, { field }) => eachValue(field, code, (text) => (isGood(text) ? undefined : fault)),
  };
}

function xmlFault(text: string): string | undefined {
  try {
    new SaxesParser().write(text).close();
    return undefined;
  } catch (error) {
    return `is not well-formed XML: at ${(error as Error).message.slice(0, 200).replace(/\.$/, '')}`;
  }
}

const DAY_NAME = /^(mon(day)?|tue(sday)?|wed(nesday)?|thu(rsday)?|fri(day)?|sat(urday)?|sun(day)?)$/i;

const characters = argument('the characters with nothing between them, such as "<>&"', (json) => {
  const text = typeof json === 'string' ? json : itemsOf(json)?.join('');
  return text ? [...new Set(text)] : undefined;
});

export const TEXT_RULES = {
  CommaSeparatedList: form('invalid_list', 'must be one or more values with commas between them, none empty', (text) =>
    text.split(',').every((item) => item.trim() !== ''),
  ),
  InvalidCharacters: rule({
    schema: z.strictObject({ CharactersArray: characters }),
    fits: [...TEXT, 'JSON_STRING'],
    compile: ({ CharactersArray }, { field }) =>
      eachValue(field, 'invalid_characters', (text) => {
        const found = CharactersArray.find((character) => text.includes(character));
        return found && `holds ${quoted(found)}. It may hold none of ${quoted(CharactersArray.join(''))}`;
      }),
  }),
  IsEmail: form(
    'invalid_email',
    'must be an email address, with an @ and a period',
    (text) => text.includes('@') && text.includes('.'),
  ),
  IsPhoneNumber: form('invalid_phone_number', 'must be a phone number in the form (999)999-9999', (text) =>
    /^\(\d{3}\)\d{3}-\d{4}$/.test(text),
  ),
  IsSsn: form('invalid_ssn', 'must be a social security number in the form 999-99-9999', (text) =>
    /^\d{3}-\d{2}-\d{4}$/.test(text),
  ),
  IsValidXml: rule({
    schema: NO_ARGUMENTS,
    fits: ['STRING'],
    single: true,
    compile: (_, { field }) => eachValue(field, 'invalid_xml', xmlFault),
  }),
  IsWeekday: {
    ...form('invalid_weekday', 'must be a day of the week, such as Monday or Mon', (text) => DAY_NAME.test(text)),
    single: false,
  },
  MaxLength: rule({
    schema: z.strictObject({
      MaxAllowed: textArgument('a whole number above zero', /^[1-9]\d{0,9}$/).transform(Number),
    }),
    fits: [...TEXT, 'JSON_STRING'],
    compile: ({ MaxAllowed }, { field }) =>
      eachValue(field, 'too_long', (text) => {
        if (text.length <= MaxAllowed) return undefined;
        // A character outside the basic plane takes two places in a string, and counts once.
        let length = 0;
        for (const _ of text) length++;
        return length > MaxAllowed
          ? `has ${counted(length, 'character')}. The most allowed is ${MaxAllowed}`
          : undefined;
      }),
  }),
};
