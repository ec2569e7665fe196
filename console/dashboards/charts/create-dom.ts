// The build puts this in the place of the chart library's own. See vite.config.js.
import { safeHtml } from '../../parts/safe-html.ts';

export default function createDom(html: unknown): ChildNode | null {
  const node = safeHtml(String(html).trim()).firstChild;
  return node && document.adoptNode(node);
}
