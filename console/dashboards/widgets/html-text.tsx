import Html from '../../parts/html.tsx';
import { textOf, type WidgetProps } from './properties.ts';

export default function HtmlText({ properties }: WidgetProps) {
  return <Html html={textOf(properties.data)} />;
}
