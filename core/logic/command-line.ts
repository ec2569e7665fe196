// The code of an OS_COMMAND logic. It is split into words before any value is put in, so no value can add or end a word.
import { basename } from 'node:path';
import { Refusal } from '../errors.ts';
import { quoted } from '../values/unreadable.ts';
import { PLACEHOLDER, type Replacements, replacementFor, replacementText } from './placeholders.ts';

type Word = (string | { placeholder: string })[];

const TOKEN = new RegExp(`${PLACEHOLDER.source}|\\\\\\r?\\n|\\\\["'\\\\ ]|\\$\\(|.`, 'gs');
const SHELL_SYNTAX = /^([|&;<>`\n]|\$\()$/;
const SHELL = /^(a|ba|da|fi|k|z)?sh$/;
const NEGATIVE_NUMBER = /^-\d+(\.\d+)?$/;

function bad(message: string): Refusal {
  return new Refusal('invalid', 'bad_command', message);
}

function wordsOf(code: string): Word[] {
  const words: Word[] = [];
  let word: Word | undefined;
  let quote: string | undefined;
  const append = (part: Word[number]) => {
    word ??= [];
    if (words.at(-1) !== word) words.push(word);
    word.push(part);
  };
  for (const [token, placeholder] of code.trim().matchAll(TOKEN)) {
    const isEscape = token.length > 1 && token[0] === '\\' && quote !== "'";
    if (placeholder !== undefined) append({ placeholder });
    else if (token.startsWith('$$')) append(token.slice(1));
    else if (isEscape && token.endsWith('\n')) continue;
    else if (isEscape) append(quote && /[' ]/.test(token) ? token : token.slice(1));
    else if (quote === "'" && token === "\\'") {
      append('\\');
      quote = undefined;
    } else if (token === quote || (!quote && /^["']$/.test(token))) {
      quote = quote ? undefined : token;
      append('');
    } else if (quote) append(token);
    else if (SHELL_SYNTAX.test(token)) {
      const what = token === '\n' ? 'a second line' : quoted(token);
      throw bad(`No shell reads the command, so ${what} would not work. Put it in quotes, or run a script file.`);
    } else if (/\s/.test(token)) word = undefined;
    else append(token);
  }
  if (quote) throw bad(`The command opens a ${quote} and does not close it.`);
  return words;
}

function literal(word: Word | undefined): string | undefined {
  return word?.every((part) => typeof part === 'string') ? word.join('') : undefined;
}

/** The word that a shell would take for a script: the first after `-c` that is no option. */
function shellScript(words: Word[]): Word | undefined {
  const shell = words.findIndex((word) => SHELL.test(basename(literal(word) ?? '')));
  const flag = words.findIndex((word, index) => shell >= 0 && index > shell && /^-\w*c\w*$/.test(literal(word) ?? ''));
  return flag < 0 ? undefined : words.slice(flag + 1).find((word) => !literal(word)?.startsWith('-'));
}

function parseCommand(code: string): { program: string; words: Word[] } {
  const words = wordsOf(code);
  const program = literal(words[0]);
  if (!program) throw bad('A command must start with the name of a program, which cannot be a placeholder.');
  const script = shellScript(words);
  if (script && literal(script) === undefined)
    throw bad('A shell would run a placeholder in its script as code. Put it after the script, and use "$1" there.');
  return { program, words: words.slice(1) };
}

export function faultOfCommand(code: string): string | undefined {
  try {
    parseCommand(code);
    return undefined;
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}

function argumentOf(word: Word, replacements: Replacements, takesOptions: boolean): string {
  let text = '';
  for (const part of word) {
    const more = typeof part === 'string' ? part : replacementText(replacementFor(part.placeholder, replacements));
    if (typeof part !== 'string' && takesOptions && !text && more.startsWith('-') && !NEGATIVE_NUMBER.test(more)) {
      const advice = 'Leave the dash out, or have the command put "--" before it.';
      throw bad(`The value of ${quoted(part.placeholder)} starts with "-" and would pass for an option. ${advice}`);
    }
    text += more;
  }
  return text;
}

export function commandFrom(code: string, replacements: Replacements): { program: string; args: string[] } {
  const { program, words } = parseCommand(code);
  const end = words.findIndex((word) => literal(word) === '--');
  return { program, args: words.map((word, index) => argumentOf(word, replacements, end < 0 || index < end)) };
}
