import type { LanguageSupport } from '@codemirror/language';
import { useQuery } from '@tanstack/react-query';
import CodeMirror, { EditorView } from '@uiw/react-codemirror';
import { useCallback, useDeferredValue, useMemo, useRef } from 'react';
import { useIsDark } from '../shell/theme.tsx';
import { languageNamed } from './code-languages.ts';

export interface CodeEditorProps {
  id?: string;
  label: string;
  /** An unknown one is shown without colours. */
  language: string;
  text: string;
  /** Set where the text is the body of a function: the names that it is given. */
  parameters?: string[];
  /** Without it, the text is only shown. */
  onChange?(text: string): void;
}

const SETUP = { foldGutter: false, highlightActiveLine: false, highlightActiveLineGutter: false };
const WITHOUT_NUMBERS = { ...SETUP, lineNumbers: false };

/** The line of the first thing that the language's parser cannot read. */
function faultyLine({ language }: LanguageSupport, text: string): number | undefined {
  const cursor = language.parser.parse(text).cursor();
  do {
    if (cursor.type.isError) return text.slice(0, cursor.from).split('\n').length;
  } while (cursor.next());
  return undefined;
}

function SyntaxNote({ support, text }: { support: LanguageSupport; text: string }) {
  const settled = useDeferredValue(text);
  const line = useMemo(() => faultyLine(support, settled), [support, settled]);
  return (
    <span aria-live="polite" className="code-fault">
      {line && `Check the syntax near line ${line}.`}
    </span>
  );
}

export default function CodeEditor({ id, label, language, text, parameters, onChange }: CodeEditorProps) {
  const { data: support } = useQuery({
    queryKey: ['language', language],
    queryFn: () => languageNamed(language)?.load() ?? null,
    staleTime: 'static',
  });
  const names = parameters?.join(', ');
  const extensions = useMemo(
    () => [
      support ?? [],
      support && names ? support.language.data.of({ autocomplete: names.split(', ') }) : [],
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ ...(id && { id }), 'aria-label': label, tabindex: '0' }),
    ],
    [support, names, id, label],
  );
  // The editor is set up afresh whenever a property is a new object, which in a form would be at every keystroke.
  const listener = useRef(onChange);
  listener.current = onChange;
  const report = useCallback((typed: string) => listener.current?.(typed), []);
  const isJson = language === 'json';
  return (
    <div className="code-editor">
      {parameters && <div className="code-frame">{`async function (${names}) {`}</div>}
      <CodeMirror
        value={text}
        theme={useIsDark() ? 'dark' : 'light'}
        minHeight={onChange && (isJson ? '64px' : '160px')}
        maxHeight="70vh"
        editable={Boolean(onChange)}
        readOnly={!onChange}
        // Tab must go on to the next field.
        indentWithTab={false}
        basicSetup={isJson ? WITHOUT_NUMBERS : SETUP}
        extensions={extensions}
        onChange={report}
      />
      {parameters && (
        <div className="code-frame">
          {'}'}
          {support && onChange && <SyntaxNote support={support} text={text} />}
        </div>
      )}
    </div>
  );
}
