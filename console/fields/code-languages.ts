import { LanguageDescription, LanguageSupport, StreamLanguage, type StreamParser } from '@codemirror/language';

const legacy = (parser: StreamParser<unknown>) => new LanguageSupport(StreamLanguage.define(parser));

/** By a language's names. Each is fetched when it is first shown. */
const LOADERS: Record<string, () => Promise<LanguageSupport>> = {
  'javascript js typescript ts': async () =>
    (await import('@codemirror/lang-javascript')).javascript({ typescript: true }),
  json: async () => (await import('@codemirror/lang-json')).json(),
  css: async () => (await import('@codemirror/lang-css')).css(),
  html: async () => (await import('@codemirror/lang-html')).html(),
  'markdown md': async () => (await import('@codemirror/lang-markdown')).markdown(),
  sql: async () => (await import('@codemirror/lang-sql')).sql(),
  groovy: async () => legacy((await import('@codemirror/legacy-modes/mode/groovy')).groovy),
  java: async () => legacy((await import('@codemirror/legacy-modes/mode/clike')).java),
  'python py': async () => legacy((await import('@codemirror/legacy-modes/mode/python')).python),
  'shell sh bash': async () => legacy((await import('@codemirror/legacy-modes/mode/shell')).shell),
  xml: async () => legacy((await import('@codemirror/legacy-modes/mode/xml')).xml),
  'yaml yml': async () => legacy((await import('@codemirror/legacy-modes/mode/yaml')).yaml),
};

const LANGUAGES = Object.entries(LOADERS).map(([name, load]) =>
  LanguageDescription.of({ name, alias: name.split(' '), load }),
);

export const languageNamed = (name: string) => LanguageDescription.matchLanguageName(LANGUAGES, name, false);
