import { Button, Flex } from 'antd';
import { lazy, Suspense, useState } from 'react';
import type { Control, Shown } from '../control.ts';
import { firstLine, textOf } from '../values.ts';
import { LongTextInput } from './plain.tsx';

const Markdown = lazy(() => import('../../parts/markdown.tsx'));

export function MarkdownValue({ value, brief }: Pick<Shown, 'value' | 'brief'>) {
  const text = textOf(value);
  if (brief)
    return firstLine(text)
      .slice(0, 500)
      .replace(/^[#>\s]+|\*\*|`|!?\[([^\]]*)\]\([^)]*\)/g, '$1');
  return (
    <div className="prose">
      <Suspense fallback={<div role="status" aria-label="Loading the text" />}>
        <Markdown text={text} />
      </Suspense>
    </div>
  );
}

export function MarkdownInput(control: Control) {
  const [isPreviewed, setPreviewed] = useState(false);
  return (
    <Flex vertical gap={4} align="start">
      <LongTextInput {...control} />
      <Button
        type="link"
        size="small"
        className="inline-button"
        aria-expanded={isPreviewed}
        onClick={() => setPreviewed(!isPreviewed)}
      >
        {isPreviewed ? 'Hide the preview' : 'Preview'}
      </Button>
      {isPreviewed && (
        <div className="preview-box">
          <MarkdownValue value={control.value} />
        </div>
      )}
    </Flex>
  );
}
