import { CodeOutlined } from '@ant-design/icons';
import { lazy, Suspense } from 'react';
import type { Field } from '../../http/models.ts';
import { counted, TextBlock } from '../../parts/text.tsx';
import type { CodeEditorProps } from '../code-editor.tsx';
import type { Control, Shown } from '../control.ts';
import { indented } from '../json-text.ts';
import { isSet, objectSetting, textSetting } from '../settings.ts';
import { SidePanel } from '../side-panel.tsx';
import { firstLine, textOf } from '../values.ts';

const CodeEditor = lazy(() => import('../code-editor.tsx'));

const BRIEF_CHARACTERS = 20;

type Dialect = Pick<CodeEditorProps, 'language' | 'parameters'>;

function Editor(props: CodeEditorProps) {
  return (
    <Suspense fallback={<div role="status" aria-label="Loading the editor" className="code-editor" />}>
      <CodeEditor {...props} />
    </Suspense>
  );
}

const asCode = (field: Field): Dialect => ({
  language: textSetting(field, 'codeLanguage') ?? (field.type === 'JSON_STRING' ? 'json' : 'javascript'),
});

function asFunction(field: Field): Dialect {
  const given = objectSetting(field, 'parameters');
  return { language: 'javascript', parameters: Array.isArray(given) ? given.map(textOf) : ['application'] };
}

export function CodeValue({ field, value, brief, dialect = asCode(field) }: Shown & { dialect?: Dialect }) {
  const text = textOf(value);
  const code = <Editor {...dialect} label={field.label} text={text} />;
  if (!brief) return code;
  const characters = [...text.trim().slice(0, 200).replace(/\s+/g, ' ')];
  const start = characters.slice(0, BRIEF_CHARACTERS).join('') + (characters.length > BRIEF_CHARACTERS ? '…' : '');
  const button = isSet(field, 'showBrief')
    ? { children: <code className="identifier">{start}</code> }
    : { 'aria-label': `Show ${field.label}` };
  return (
    <SidePanel title={field.label} width={720} button={{ icon: <CodeOutlined aria-hidden />, ...button }}>
      {code}
    </SidePanel>
  );
}

export function CodeInput({
  field,
  id,
  value,
  disabled,
  onChange,
  dialect = asCode(field),
}: Control & { dialect?: Dialect }) {
  return (
    <Editor {...dialect} id={id} label={field.label} text={textOf(value)} onChange={disabled ? undefined : onChange} />
  );
}

export const FunctionValue = (shown: Shown) => <CodeValue {...shown} dialect={asFunction(shown.field)} />;
export const FunctionInput = (control: Control) => <CodeInput {...control} dialect={asFunction(control.field)} />;
export const JsonInput = (control: Control) => <CodeInput {...control} dialect={{ language: 'json' }} />;

export function JsonValue({ field, value, brief }: Shown) {
  const text = textOf(value);
  return brief ? (
    <code className="identifier">{text.slice(0, 200)}</code>
  ) : (
    <TextBlock label={field.label}>{indented(text)}</TextBlock>
  );
}

/** The first line says what went wrong, and the rest is folded away. */
export function StackValue({ field, value, brief }: Shown) {
  const text = textOf(value).trim();
  const headline = <span className="stack-headline">{firstLine(text)}</span>;
  const rest = text.split('\n').slice(1);
  if (brief || rest.length === 0) return headline;
  return (
    <details className="stack">
      <summary>
        {headline} <span className="quiet no-wrap">{counted(rest.length, 'more line')}</span>
      </summary>
      <TextBlock label={field.label}>{rest.join('\n')}</TextBlock>
    </details>
  );
}
