import Markdown from '../../parts/markdown.tsx';
import { textOf, type WidgetProps } from './properties.ts';

export default function MarkdownText({ properties }: WidgetProps) {
  return <Markdown text={textOf(properties.data)} />;
}
