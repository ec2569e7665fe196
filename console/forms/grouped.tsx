import { Collapse, Flex, Typography } from 'antd';
import { type ReactNode, useState } from 'react';
import type { Field } from '../http/models.ts';
import { NamedIcon } from '../parts/named-icon.tsx';
import type { Group } from './form.ts';
import './forms.css';

interface GroupedProps {
  groups: Group[];
  items: { field: Field; item: ReactNode; isFaulty?: boolean }[];
  /** Holds the items of one group. */
  wrap?(items: ReactNode[]): ReactNode;
}

/** The fields without a group, then a panel for each group. One that holds a fault stays open. */
export function Grouped({ groups, items, wrap = (some) => some }: GroupedProps) {
  const [closed, setClosed] = useState<string[]>([]);
  const itemsOf = (name: string | null) => items.filter(({ field }) => (field.group ?? null) === name);
  const within = (name: string | null) => wrap(itemsOf(name).map(({ item }) => item));
  const panels = groups.filter(({ name }) => itemsOf(name).length > 0);
  const names = panels.map(({ name }) => name);
  const open = names.filter((name) => !closed.includes(name) || itemsOf(name).some(({ isFaulty }) => isFaulty));
  return (
    <>
      {itemsOf(null).length > 0 && within(null)}
      {panels.length > 0 && (
        <Collapse
          ghost
          className="field-groups"
          expandIconPlacement="end"
          activeKey={open}
          onChange={(active) => setClosed(names.filter((name) => !active.includes(name)))}
          items={panels.map(({ name, label, icon, helpText }) => ({
            key: name,
            forceRender: true,
            children: within(name),
            label: (
              <Flex wrap gap="0 8px" align="center">
                {icon && <NamedIcon name={icon} />}
                <strong>{label}</strong>
                {helpText && <Typography.Text type="secondary">{helpText}</Typography.Text>}
              </Flex>
            ),
          }))}
        />
      )}
    </>
  );
}
