import { CloseOutlined } from '@ant-design/icons';
import { Button, Checkbox, Flex, Form, Input, Modal, Select } from 'antd';
import { useState } from 'react';
import { asPercentage } from '../fields/widgets/numbers.tsx';
import { api } from '../http/api.ts';
import type { Field, Model, Reference } from '../http/models.ts';
import { useDo } from '../http/queries.ts';
import { NamedIcon } from '../parts/named-icon.tsx';
import type { Steering } from './columns.tsx';
import { type Condition, modesFor } from './conditions.ts';

export interface StoredFilter {
  id: number;
  label: string;
  icon: string | null;
  description: string | null;
  conditions: unknown;
  isDefault: boolean;
  own: boolean;
  problem: string | null;
}

interface FilterBarProps {
  model: Model;
  /** The first with a condition's name gives its label. */
  fields: Field[];
  filters: StoredFilter[];
  chosen: StoredFilter | undefined;
  steering: Steering;
  /** With `isSaved`, the filter holds the columns' conditions now. */
  onChoose(id: number | undefined, isSaved?: boolean): void;
}

interface Naming {
  name: string;
  description?: string;
  isDefault?: boolean;
}

function optionOf({ id, label, icon, description, problem }: StoredFilter) {
  return {
    value: id,
    label: (
      <>
        {icon && <NamedIcon name={icon} className="filter-icon" />}
        {label}
      </>
    ),
    disabled: problem !== null,
    title: problem ?? (description || label),
  };
}

function inWords(field: Field, { matchMode, value = '' }: Condition): string {
  const written = (each: unknown) =>
    field.displayComponentType === 'PERCENTAGE' && each !== '' ? asPercentage(String(each), field) : each;
  const textOf = (each: unknown) =>
    field.options?.find((option) => option.value === each)?.label ?? (each as Reference | null)?.label ?? written(each);
  const mode = modesFor(field)[matchMode === 'isOneOf' ? '=' : matchMode] ?? matchMode;
  return `${field.label} ${mode} ${[value].flat().map(textOf).join(' or ')}`.trim();
}

export function FilterBar({ model, fields, filters, chosen, steering, onChoose }: FilterBarProps) {
  const [isNaming, setNaming] = useState(false);
  const conditions = [chosen?.conditions ?? [], steering.conditions].flat();
  const save = useDo(
    (naming: Naming) => api.post<StoredFilter>('/api/filters', { model: model.name, ...naming, conditions }),
    {
      onDone({ id }) {
        setNaming(false);
        onChoose(id, true);
      },
    },
  );
  const remove = useDo((id: number) => api.delete(`/api/filters/${id}`), { onDone: () => onChoose(undefined) });
  const active = Object.entries(steering.conditions).map(([key, condition]) => {
    const name = condition.columnKey ?? key;
    const field = fields.find((each) => each.name === name);
    return { name: key, words: field ? inWords(field, condition) : name };
  });
  return (
    <Flex wrap gap={8} align="center">
      <Select
        aria-label="Saved filter"
        virtual={false}
        style={{ width: 220 }}
        value={chosen?.id ?? 0}
        options={[{ value: 0, label: 'All records' }, ...filters.map(optionOf)]}
        onChange={(id) => onChoose(id || undefined)}
      />
      {chosen?.own && (
        <Button type="text" onClick={() => remove.mutate(chosen.id)}>
          Delete this filter
        </Button>
      )}
      {active.map(({ name, words }) => (
        <Button
          key={name}
          shape="round"
          className="condition"
          aria-label={`Remove the condition: ${words}`}
          icon={<CloseOutlined aria-hidden />}
          iconPlacement="end"
          onClick={() => steering.setCondition(name, undefined)}
        >
          {words}
        </Button>
      ))}
      {active.length > 0 && (
        <Button type="link" onClick={() => setNaming(true)}>
          Save as a filter
        </Button>
      )}
      <Modal
        destroyOnHidden
        title="Save as a filter"
        okText="Save"
        open={isNaming}
        okButtonProps={{ htmlType: 'submit', form: 'filter-name' }}
        confirmLoading={save.isPending}
        onCancel={() => setNaming(false)}
      >
        <Form id="filter-name" layout="vertical" requiredMark={false} onFinish={save.mutate}>
          <Form.Item
            label="Name"
            name="name"
            extra="Only you see it."
            rules={[{ required: true, whitespace: true, message: 'Give it a name.' }]}
          >
            <Input autoFocus maxLength={255} />
          </Form.Item>
          <Form.Item label="Description" name="description">
            <Input maxLength={2000} />
          </Form.Item>
          <Form.Item name="isDefault" valuePropName="checked">
            <Checkbox>Open this list with it</Checkbox>
          </Form.Item>
        </Form>
      </Modal>
    </Flex>
  );
}
