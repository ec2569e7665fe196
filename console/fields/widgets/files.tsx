import { useQuery } from '@tanstack/react-query';
import { Flex } from 'antd';
import { useState } from 'react';
import { path, send } from '../../http/api.ts';
import type { Reference } from '../../http/models.ts';
import { TextBlock } from '../../parts/text.tsx';
import type { Control, Shown } from '../control.ts';
import { FileInput } from '../file-input.tsx';
import { FileLink } from '../file-link.tsx';
import { referencesIn } from '../values.ts';
import { MarkdownValue } from './markdown.tsx';

/** Not an object URL: opened in a tab of its own, an SVG file would then be a page of ours. */
function dataUrlOf(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

const PREVIEWS = [
  { kind: 'image', types: /^image\//, mostBytes: 10 * 1024 ** 2, read: dataUrlOf },
  { kind: 'markdown', types: /^text\/markdown/, mostBytes: 256 * 1024, read: (blob: Blob) => blob.text() },
  { kind: 'text', types: /^text\/|^application\/(json|xml)/, mostBytes: 256 * 1024, read: (blob: Blob) => blob.text() },
];

/** An `img` could not send the token. A file that has no preview is not read beyond its headers. */
function usePreview(id: number) {
  return useQuery({
    queryKey: ['preview', id],
    async queryFn({ signal }) {
      const response = await send('GET', path`/api/files/${id}`, { signal });
      const [type, size] = [response.headers.get('Content-Type') ?? '', Number(response.headers.get('Content-Length'))];
      const preview = PREVIEWS.find(({ types, mostBytes }) => types.test(type) && size <= mostBytes);
      if (preview) return { kind: preview.kind, content: await preview.read(await response.blob()) };
      await response.body?.cancel();
      return null;
    },
    // A file's content never changes.
    staleTime: 'static',
    gcTime: 30_000,
  });
}

/** Nothing where the file is no picture that the browser can draw. */
function Picture({ id, label, className }: Reference & { className: string }) {
  const { data, isPending } = usePreview(id);
  const [broken, setBroken] = useState<number>();
  if (isPending) return <span role="status" aria-label="Loading the picture" />;
  if (data?.kind !== 'image' || broken === id) return null;
  return (
    <img
      src={data.content}
      alt={`Preview of ${label ?? 'the file'}`}
      className={className}
      onError={() => setBroken(id)}
    />
  );
}

function Thumbnail(file: Reference) {
  return (
    <span className="chosen-file">
      <Picture {...file} className="thumbnail" />
      <FileLink {...file} />
    </span>
  );
}

export function FilePreview(file: Reference) {
  const { data, error, isPending } = usePreview(file.id);
  return (
    <Flex vertical gap={4} align="start" className="file-preview">
      {isPending && <span role="status" aria-label="Loading the preview" />}
      {data?.kind === 'image' && <Picture {...file} className="picture" />}
      {data?.kind === 'text' && <TextBlock label={file.label ?? 'Preview'}>{data.content}</TextBlock>}
      {data?.kind === 'markdown' && (
        <div className="preview-box">
          <MarkdownValue value={data.content} />
        </div>
      )}
      <Flex wrap gap="0 8px" align="center" className="file-preview">
        <FileLink {...file} />
        {!data && !isPending && (
          <span className="quiet">{error?.message ?? 'No preview. Download it to read it.'}</span>
        )}
      </Flex>
    </Flex>
  );
}

/** These widgets are given one file at a time. */
const fileOf = (value: unknown) => referencesIn(value)[0] as Reference;

export const FileValue = ({ value }: Shown) => <FileLink {...fileOf(value)} />;

export const ImageValue = ({ value, brief }: Shown) =>
  brief ? <Thumbnail {...fileOf(value)} /> : <FilePreview {...fileOf(value)} />;

export const DocumentValue = ({ value, brief }: Shown) =>
  brief ? <FileLink {...fileOf(value)} /> : <FilePreview {...fileOf(value)} />;

export function ImageInput(control: Control) {
  return <FileInput {...control} accepted="image/*" Chosen={Thumbnail} />;
}
