import { Input, Select, Switch, Typography } from 'antd';
import { attributesOf, type Control, type Shown } from '../control.ts';
import { isEmpty, optionLabel, textOf } from '../values.ts';

export function PlainValue({ field, value, brief }: Shown) {
  const text = field.type === 'BOOLEAN' && !field.options ? (value ? 'Yes' : 'No') : optionLabel(field, textOf(value));
  return brief ? text : <span className="as-written">{text}</span>;
}

export function IdValue({ value, brief }: Shown) {
  const text = textOf(value);
  return (
    <Typography.Text className="identifier" copyable={!brief && { text }}>
      {/^\d+$/.test(text) ? `#${text}` : text}
    </Typography.Text>
  );
}

export function MaskedValue({ value, brief }: Shown) {
  return <Typography.Text copyable={!brief && { text: textOf(value) }}>••••••••</Typography.Text>;
}

/** Any other scheme could run script, and `//` or `/\` leads to another site. */
const SAFE_URL = /^(https?:\/\/|mailto:|tel:|\/(?![/\\]))\S*$/i;

export function UrlValue({ value }: Shown) {
  const text = textOf(value).trim();
  const href = /^www\./i.test(text) ? `https://${text}` : text;
  if (!SAFE_URL.test(href)) return <span className="url">{text}</span>;
  return (
    <a className="url" href={href} target="_blank" rel="noopener noreferrer">
      {text}
    </a>
  );
}

/** Picks from the field's options. A field with several values and no options takes any. */
export function OptionInput(control: Control) {
  const { field, value, onChange } = control;
  const options = field.options?.map((option) => ({ ...option, value: String(option.value) }));
  const chosen = isEmpty(value) ? [] : [value].flat().map(textOf);
  return (
    <Select
      {...attributesOf(control)}
      allowClear
      virtual={false}
      showSearch={{ optionFilterProp: 'label' }}
      mode={field.multiple ? (options ? 'multiple' : 'tags') : undefined}
      options={options}
      value={field.multiple ? chosen : chosen[0]}
      onChange={(picked) => onChange?.(picked ?? null)}
    />
  );
}

export function FlagInput(control: Control) {
  return (
    <Switch {...attributesOf(control)} checked={control.value === true} onChange={(on) => control.onChange?.(on)} />
  );
}

/** The properties of an input that holds a control's value as text. */
export function asTyped(control: Control) {
  return {
    ...attributesOf(control),
    value: textOf(control.value),
    onChange: ({ target }: { target: { value: string } }) => control.onChange?.(target.value),
  };
}

export function PasswordInput(control: Control) {
  return <Input.Password {...asTyped(control)} autoComplete="new-password" />;
}

export function UrlInput(control: Control) {
  return <Input {...asTyped(control)} inputMode="url" spellCheck={false} placeholder="https://" />;
}

/** It grows with its text. A one-line input would drop the line breaks of a stored value. */
export function TextInput(control: Control) {
  return (
    <Input.TextArea
      {...asTyped(control)}
      className="text-input"
      rows={1}
      onPressEnter={(event) => {
        if (event.shiftKey || event.nativeEvent.isComposing || textOf(control.value).includes('\n')) return;
        event.preventDefault();
        event.currentTarget.form?.requestSubmit();
      }}
    />
  );
}

export function LongTextInput(control: Control) {
  return <Input.TextArea {...asTyped(control)} className="text-input long-text" rows={4} />;
}
