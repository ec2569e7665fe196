import { javascript } from '@codemirror/lang-javascript';
import { json } from '@codemirror/lang-json';
import CodeMirror, { EditorView } from '@uiw/react-codemirror';
import { useMemo } from 'react';
import { useIsDark } from '../shell/theme.tsx';
import type { Control } from './control.ts';

export default function CodeEditor({ field, id = '', value, disabled, onChange }: Control<string>) {
  const isJson = field.type === 'JSON_STRING';
  const extensions = useMemo(
    () => [
      isJson ? json() : javascript({ typescript: true }),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ id, 'aria-label': field.label }),
    ],
    [isJson, id, field.label],
  );
  return (
    <CodeMirror
      className="code-editor"
      value={value ?? ''}
      theme={useIsDark() ? 'dark' : 'light'}
      minHeight={isJson ? '64px' : '240px'}
      editable={!disabled}
      // Tab must go on to the next field.
      indentWithTab={false}
      basicSetup={{
        lineNumbers: !isJson,
        foldGutter: false,
        highlightActiveLine: false,
        highlightActiveLineGutter: false,
      }}
      extensions={extensions}
      onChange={(text) => onChange?.(text)}
    />
  );
}
