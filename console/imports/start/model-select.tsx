import { Select } from 'antd';
import { useModels } from '../../http/models.ts';

export function useWritableModels() {
  const query = useModels();
  const writable = query.data?.items.filter(({ rights }) => rights.create || rights.update || rights.delete);
  return writable?.sort((a, b) => Number(a.builtIn) - Number(b.builtIn) || a.label.localeCompare(b.label));
}

interface ModelSelectProps {
  value: string | undefined;
  onChange(model: string | undefined): void;
  placeholder: string;
  allowClear?: boolean;
}

export function ModelSelect(props: ModelSelectProps) {
  const models = useWritableModels();
  const options = models?.map(({ name, label }) => ({ value: name, label }));
  return (
    <Select
      aria-label="Model"
      className="import-select"
      showSearch={{ optionFilterProp: ['label', 'value'] }}
      virtual={false}
      loading={!models}
      options={options}
      {...props}
    />
  );
}
