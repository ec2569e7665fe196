import { Select } from 'antd';
import { useState } from 'react';
import { NamedIcon, useIconFiles } from '../../parts/named-icon.tsx';
import { attributesOf, type Control, type Shown } from '../control.ts';
import { textOf } from '../values.ts';

/** Each icon is a file to fetch. */
const MOST_OFFERED = 40;

export function IconValue({ value }: Pick<Shown, 'value'>) {
  return (
    <span className="icon-name">
      <NamedIcon name={textOf(value)} />
      {textOf(value)}
    </span>
  );
}

export function IconInput(control: Control) {
  const [text, setText] = useState('');
  const wanted = text.replace(/[\s_-]/g, '').toLowerCase();
  const placeIn = (name: string) => name.toLowerCase().indexOf(wanted);
  const names = [...(useIconFiles()?.keys() ?? [])]
    .filter((name) => placeIn(name) >= 0)
    .sort((a, b) => placeIn(a) - placeIn(b) || a.localeCompare(b));
  return (
    <Select
      {...attributesOf(control)}
      allowClear
      virtual={false}
      placeholder="Type to search the icons"
      showSearch={{ filterOption: false, onSearch: setText }}
      onOpenChange={(isOpen) => isOpen || setText('')}
      options={names.slice(0, MOST_OFFERED).map((value) => ({ value }))}
      optionRender={({ value }) => <IconValue value={value} />}
      labelRender={({ value }) => <IconValue value={value} />}
      value={textOf(control.value) || undefined}
      onChange={(name) => control.onChange?.(name ?? null)}
    />
  );
}
