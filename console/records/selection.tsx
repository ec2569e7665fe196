import { Checkbox, Flex } from 'antd';
import { useState } from 'react';
import type { Target } from '../actions/action.ts';
import { ActionBar } from '../actions/action-bar.tsx';
import { labelOf } from '../fields/finder.ts';
import type { Model, StoredRecord } from '../http/models.ts';
import { count } from '../parts/text.tsx';

/** The parts with which a table or cards run actions on the records that they show, singly or on those that are ticked. */
export function useSelection(model: Model, records: StoredRecord[] | undefined, ownerInfo?: Target['ownerInfo']) {
  const [ticked, setTicked] = useState<number[]>([]);
  // An action must not reach a record that has left the screen.
  const selected = ticked.filter((id) => records?.some((record) => record.id === id));
  const tickLabel = (record: StoredRecord) => ({ 'aria-label': `Select ${labelOf(model, record)}` });
  const actionsOf = ({ id }: StoredRecord) => (
    <ActionBar compact model={model.name} objectIds={[id]} ownerInfo={ownerInfo} />
  );
  return {
    bar: selected.length > 0 && (
      <Flex wrap gap={8} align="center" role="group" aria-label="Selection">
        {count(selected.length)} selected
        <ActionBar model={model.name} objectIds={selected} ownerInfo={ownerInfo} />
      </Flex>
    ),
    cardTools: (record: StoredRecord) => (
      <Flex gap={4} align="center">
        <Checkbox
          {...tickLabel(record)}
          checked={selected.includes(record.id)}
          onChange={({ target }) =>
            setTicked(target.checked ? [...selected, record.id] : selected.filter((id) => id !== record.id))
          }
        />
        {actionsOf(record)}
      </Flex>
    ),
    rowSelection: {
      selectedRowKeys: selected,
      onChange: (keys: unknown[]) => setTicked(keys.map(Number)),
      getCheckboxProps: tickLabel,
    },
    column: {
      key: 'actions',
      title: 'Actions',
      fixed: 'end',
      align: 'center',
      width: 80,
      render: (_: unknown, record: StoredRecord) => actionsOf(record),
    } as const,
  };
}
