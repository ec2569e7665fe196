// A JSON object as named values.
import { CloseOutlined, PlusOutlined } from '@ant-design/icons';
import { Button, Flex, Input } from 'antd';
import type { Control, Shown } from '../control.ts';
import { isJson, membersOf } from '../json-text.ts';
import { useDraft } from '../use-draft.ts';
import { textOf } from '../values.ts';
import { Items } from './items.tsx';

interface Attribute {
  name: string;
  text: string;
  /** Set for a number, a flag or a nested value, which stays one for as long as its text is JSON. */
  isLiteral: boolean;
}

function attributesIn(json: string): Attribute[] {
  return (membersOf(json) ?? []).map(([name, value]) => {
    const isLiteral = !value.startsWith('"');
    return { name, text: isLiteral ? value : JSON.parse(value), isLiteral };
  });
}

function jsonOf(attributes: Attribute[]): string {
  const members = attributes
    .filter(({ name, text }) => name !== '' || text !== '')
    .map(
      ({ name, text, isLiteral }) =>
        `${JSON.stringify(name)}:${isLiteral && isJson(text) ? text : JSON.stringify(text)}`,
    );
  return members.length > 0 ? `{${members.join(',')}}` : '';
}

export const hasAttributes = (value: unknown) => membersOf(textOf(value)) !== undefined;

export function AttributesValue({ value, brief }: Shown) {
  const attributes = attributesIn(textOf(value));
  if (brief) {
    return (
      <Items brief items={attributes}>
        {({ name, text }) => `${name}: ${text}`}
      </Items>
    );
  }
  return (
    <table className="attributes">
      <tbody>
        {attributes.map(({ name, text }, index) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: names may repeat
          <tr key={index}>
            <th scope="row">{name}</th>
            <td className="as-written">{text}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function AttributesInput({ field, id, value, disabled, onChange }: Control) {
  const [rows, change] = useDraft(textOf(value), attributesIn, jsonOf);
  const set = (all: Attribute[]) => onChange?.(change(all));
  const twice = rows.find(({ name }, index) => name && rows.findIndex((row) => row.name === name) < index)?.name;
  return (
    <Flex id={id} role="group" aria-label={field.label} vertical gap={8} align="start">
      {rows.map((row, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a name changes as it is typed
        <div key={index} className="attribute-row">
          <Input
            aria-label={`Name of attribute ${index + 1}`}
            placeholder="Name"
            autoFocus={row.name === '' && row.text === ''}
            status={row.name === twice ? 'warning' : undefined}
            disabled={disabled}
            value={row.name}
            onChange={({ target }) => set(rows.with(index, { ...row, name: target.value }))}
          />
          <Input.TextArea
            aria-label={`Value of attribute ${index + 1}`}
            placeholder="Value"
            className="text-input"
            rows={1}
            disabled={disabled}
            value={row.text}
            onChange={({ target }) => set(rows.with(index, { ...row, text: target.value }))}
          />
          <Button
            type="text"
            icon={<CloseOutlined aria-hidden />}
            aria-label={`Remove attribute ${index + 1}`}
            disabled={disabled}
            onClick={() => set(rows.toSpliced(index, 1))}
          />
        </div>
      ))}
      {twice && <span role="alert">“{twice}” is there twice. A script will see only the last.</span>}
      <Button
        icon={<PlusOutlined aria-hidden />}
        disabled={disabled}
        onClick={() => set([...rows, { name: '', text: '', isLiteral: false }])}
      >
        Add an attribute
      </Button>
    </Flex>
  );
}
