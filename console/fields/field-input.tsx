import { Input, Select, Switch } from 'antd';
import { type ComponentType, lazy, Suspense } from 'react';
import { type Field, type Reference, useMe } from '../http/models.ts';
import { wallTime } from '../parts/text.tsx';
import type { Control } from './control.ts';
import { FileInput } from './file-input.tsx';
import { ReferenceInput } from './reference-input.tsx';

const CodeEditor = lazy(() => import('./code-editor.tsx'));

const asText = (value: unknown) => String((value as Reference | null)?.id ?? value ?? '');

function OptionInput({ field, value, onChange, ...rest }: Control) {
  const options = field.options?.map((option) => ({ ...option, value: String(option.value) }));
  return (
    <Select
      {...rest}
      allowClear
      virtual={false}
      showSearch={{ optionFilterProp: 'label' }}
      mode={field.multiple ? (options ? 'multiple' : 'tags') : undefined}
      options={options}
      value={Array.isArray(value) ? value.map(asText) : asText(value) || undefined}
      onChange={(chosen) => onChange?.(chosen ?? null)}
    />
  );
}

function FlagInput({ field: _, value, ...rest }: Control<boolean>) {
  return <Switch {...rest} checked={value === true} />;
}

/** The text goes to the server as it is, so that no digit passes through a float. */
function NumberInput({ field: _, value, onChange, ...rest }: Control) {
  return (
    <Input
      {...rest}
      className="short-input"
      inputMode="decimal"
      value={asText(value)}
      onChange={({ target }) => onChange?.(target.value)}
    />
  );
}

/** A time is on the tenant's clocks, which is how the server reads one without an offset. */
function DateInput({ field, value, onChange, ...rest }: Control<string>) {
  const timeZone = useMe().data?.timeZone;
  const shown = value?.endsWith('Z') ? wallTime(value, timeZone).replace(' ', 'T') : (value ?? '').slice(0, 19);
  const isDay = field.type === 'LOCAL_DATE';
  return (
    <Input
      {...rest}
      className="short-input"
      type={isDay ? 'date' : 'datetime-local'}
      step={1}
      value={shown}
      onChange={({ target }) => onChange?.(target.value)}
    />
  );
}

function PasswordInput({ field: _, value, onChange, ...rest }: Control) {
  return (
    <Input.Password
      {...rest}
      autoComplete="new-password"
      value={asText(value)}
      onChange={({ target }) => onChange?.(target.value)}
    />
  );
}

/** It grows with its text. A one-line input would drop the line breaks of a stored value. */
function TextInput({ field: _, value, onChange, ...rest }: Control) {
  return (
    <Input.TextArea
      {...rest}
      className="text-input"
      rows={1}
      value={asText(value)}
      onChange={({ target }) => onChange?.(target.value)}
      onPressEnter={(event) => {
        if (event.shiftKey || event.nativeEvent.isComposing || asText(value).includes('\n')) return;
        event.preventDefault();
        event.currentTarget.form?.requestSubmit();
      }}
    />
  );
}

function CodeInput(control: Control<string>) {
  return (
    <Suspense fallback={<div role="status" aria-label="Loading the editor" className="code-editor" />}>
      <CodeEditor {...control} />
    </Suspense>
  );
}

export const isNumeric = ({ type, options }: Field) =>
  !options && ['INTEGER', 'LONG', 'DOUBLE', 'BIG_DECIMAL'].includes(type);
export const isCode = ({ type, displayComponentType }: Field) =>
  type === 'JSON_STRING' || displayComponentType === 'CODE';

/** The first that fits a field draws it. */
const INPUTS: [fits: (field: Field) => unknown, input: ComponentType<Control<never>>][] = [
  [({ options }) => options, OptionInput],
  [({ type }) => type === 'FILE', FileInput],
  [({ model }) => model, ReferenceInput],
  [({ multiple }) => multiple, OptionInput],
  [({ secret, displayComponentType }) => secret || displayComponentType?.toUpperCase() === 'PASSWORD', PasswordInput],
  [isCode, CodeInput],
  [({ type }) => type === 'BOOLEAN', FlagInput],
  [isNumeric, NumberInput],
  [({ type }) => type.includes('DATE'), DateInput],
] as [(field: Field) => unknown, ComponentType<Control<never>>][];

export function FieldInput(control: Control) {
  const Chosen = INPUTS.find(([fits]) => fits(control.field))?.[1] ?? TextInput;
  const { owner: _, ...rest } = control;
  return <Chosen {...(rest as Control<never>)} />;
}
