import { CloseOutlined, UploadOutlined } from '@ant-design/icons';
import { Button, Flex, Typography } from 'antd';
import { type ComponentType, useRef } from 'react';
import { api, withQuery } from '../http/api.ts';
import type { Reference } from '../http/models.ts';
import { useDo } from '../http/queries.ts';
import type { Control } from './control.ts';
import { checkFiles, limitsOf } from './file-limits.ts';
import { FileLink } from './file-link.tsx';
import { referencesIn } from './values.ts';

async function upload(file: File): Promise<Reference> {
  const { id } = await api.post<Reference>(withQuery('/api/files', { name: file.name }), file);
  return { id, label: file.name };
}

interface FileInputProps extends Control {
  /** The types to take where the field names none. */
  accepted?: string;
  Chosen?: ComponentType<Reference>;
}

export function FileInput({ field, id, value, disabled, onChange, accepted, Chosen = FileLink }: FileInputProps) {
  const picker = useRef<HTMLInputElement>(null);
  const files = referencesIn(value);
  const limits = limitsOf(field, accepted);
  const set = (all: Reference[]) => onChange?.(field.multiple ? all : (all.at(-1) ?? null));
  const uploading = useDo(
    async (chosen: File[]) => {
      await checkFiles(limits, chosen, field.multiple ? files : []);
      return Promise.all(chosen.map(upload));
    },
    { onDone: (added) => set([...files, ...added]), keepsViews: true, showsError: true },
  );
  const remove = (file: Reference) => {
    uploading.reset();
    set(files.filter((other) => other !== file));
  };
  return (
    <Flex vertical gap={4}>
      <Flex wrap gap={8} align="center">
        <input
          hidden
          id={id}
          ref={picker}
          aria-busy={uploading.isPending}
          type="file"
          accept={limits.accept}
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
          {field.multiple ? 'Add files' : 'Choose a file'}
        </Button>
        {files.map((file) => (
          <span key={file.id} className="chosen-file">
            <Chosen {...file} />
            <Button
              type="text"
              size="small"
              icon={<CloseOutlined aria-hidden />}
              aria-label={`Remove ${file.label ?? 'the file'}`}
              disabled={disabled || uploading.isPending}
              onClick={() => remove(file)}
            />
          </span>
        ))}
      </Flex>
      {uploading.error && (
        <Typography.Text role="alert" type="danger">
          {uploading.error.message}
        </Typography.Text>
      )}
    </Flex>
  );
}
