import { Flex } from 'antd';
import { lazy, Suspense, useState } from 'react';
import type { Control, Shown } from '../control.ts';
import { FoldButton } from '../fold-button.tsx';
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
      <FoldButton isOpen={isPreviewed} onChange={setPreviewed}>
        {isPreviewed ? 'Hide the preview' : 'Preview'}
      </FoldButton>
      {isPreviewed && (
        <div className="preview-box">
          <MarkdownValue value={control.value} />
        </div>
      )}
    </Flex>
  );
}
