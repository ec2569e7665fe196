import { TreeSelect } from 'antd';
import { useState } from 'react';
import { attributesOf, type Control } from './control.ts';
import { useChosen } from './finder.ts';
import { ancestorsOf, useTree } from './record-tree.ts';
import { ReferenceInput } from './reference-input.tsx';
import { isSet, objectSetting } from './settings.ts';

export default function TreePicker(control: Control) {
  const { field, value, onChange } = control;
  const [text, setText] = useState('');
  const whole = useTree(control);
  const { nodes, found } = useTree(control, text ? undefined : objectSetting(field, 'defaultOptionsCondition'));
  const chosen = useChosen(field, value);
  if (whole.isFlat) return <ReferenceInput {...control} />;
  return (
    <TreeSelect
      {...attributesOf(control)}
      labelInValue
      allowClear
      treeDataSimpleMode
      virtual={false}
      multiple={field.multiple}
      treeDefaultExpandAll={nodes.size <= 50}
      showSearch={!isSet(field, 'disableObjectSearch') && { treeNodeFilterProp: 'title', onSearch: setText }}
      onOpenChange={(isOpen) => isOpen || setText('')}
      loading={found.isFetching}
      notFoundContent={found.error?.message ?? (found.data ? 'No match' : 'Searching…')}
      treeData={[...nodes.values()].map(({ id, label }) => ({
        id,
        value: id,
        title: label,
        pId: ancestorsOf(nodes, id).at(-1)?.id,
      }))}
      value={field.multiple ? chosen : chosen[0]}
      onChange={(picked) => {
        const references = [picked ?? []].flat().map(({ value: id, label }) => ({ id, label }));
        setText('');
        onChange?.(field.multiple ? references : (references[0] ?? null));
      }}
    />
  );
}
