import { CloseOutlined, UploadOutlined } from '@ant-design/icons';
import { Button, Flex } from 'antd';
import { useRef } from 'react';
import { api, withQuery } from '../http/api.ts';
import type { Reference } from '../http/models.ts';
import { useDo } from '../http/queries.ts';
import type { Control } from './control.ts';
import { FileLink } from './field-value.tsx';

async function upload(file: File): Promise<Reference> {
  const { id } = await api.post<Reference>(withQuery('/api/files', { name: file.name }), file);
  return { id, label: file.name };
}

export function FileInput({
  field,
  id,
  value,
  disabled,
  onChange,
}: Control<Reference | number | (Reference | number)[]>) {
  const picker = useRef<HTMLInputElement>(null);
  const files = [value ?? []].flat().map((each): Reference => (typeof each === 'number' ? { id: each } : each));
  const set = (all: Reference[]) => onChange?.(field.multiple ? all : (all.at(-1) ?? null));
  const uploading = useDo((chosen: File[]) => Promise.all(chosen.map(upload)), {
    onDone: (added) => set([...files, ...added]),
    keepsViews: true,
  });
  return (
    <Flex wrap gap={8} align="center">
      <input
        hidden
        id={id}
        ref={picker}
        type="file"
        multiple={field.multiple}
        disabled={disabled}
        onChange={({ target }) => {
          uploading.mutate([...(target.files ?? [])]);
          target.value = '';
        }}
      />
      <Button
        icon={<UploadOutlined aria-hidden />}
        disabled={disabled}
        loading={uploading.isPending}
        onClick={() => picker.current?.click()}
      >
        Choose a file
      </Button>
      {files.map((file) => (
        <span key={file.id}>
          <FileLink {...file} />
          <Button
            type="text"
            size="small"
            icon={<CloseOutlined aria-hidden />}
            aria-label={`Remove ${file.label ?? 'the file'}`}
            disabled={disabled}
            onClick={() => set(files.filter((other) => other !== file))}
          />
        </span>
      ))}
    </Flex>
  );
}
