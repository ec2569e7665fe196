import { CloudUploadOutlined, DownloadOutlined } from '@ant-design/icons';
import { Alert, Button, Card, Flex, Typography } from 'antd';
import { useState } from 'react';
import { path } from '../../http/api.ts';
import { download } from '../../http/download.ts';
import { useDo } from '../../http/queries.ts';
import { useUrlState } from '../../parts/url-state.ts';
import { ModelSelect, useWritableModels } from './model-select.tsx';

export function FileDrop({ onFile }: { onFile(file: File, model: string | undefined): void }) {
  const [params, change] = useUrlState();
  const model = params.get('model') ?? undefined;
  const [isOver, setOver] = useState(false);
  const template = useDo((format: string) => download(path`/api/records/${model ?? ''}/template?format=${format}`), {
    keepsViews: true,
  });
  const take = (files: FileList | null) => files?.[0] && onFile(files[0], model);
  if (useWritableModels()?.length === 0)
    return (
      <Alert showIcon type="info" title="You may not write any records, so you cannot import. Ask an administrator." />
    );
  return (
    <Card>
      <label
        className="file-drop"
        data-over={isOver}
        onDragOver={(event) => {
          event.preventDefault();
          setOver(true);
        }}
        onDragLeave={() => setOver(false)}
        onDrop={(event) => {
          event.preventDefault();
          setOver(false);
          take(event.dataTransfer.files);
        }}
      >
        <input type="file" onChange={(event) => take(event.target.files)} />
        <CloudUploadOutlined aria-hidden />
        <strong>Drop a file here, or choose one</strong>
        <Typography.Text type="secondary">CSV or Excel. Nothing is written until you say so.</Typography.Text>
      </label>
      <Flex wrap gap={8} align="center">
        <span>Into</span>
        <ModelSelect
          allowClear
          value={model}
          onChange={(name) => change({ model: name })}
          placeholder="The model that the file names"
        />
        {model &&
          Object.entries({ csv: 'CSV template', xlsx: 'Excel template' }).map(([format, label]) => (
            <Button key={format} icon={<DownloadOutlined aria-hidden />} onClick={() => template.mutate(format)}>
              {label}
            </Button>
          ))}
      </Flex>
    </Card>
  );
}
