// The build puts this in the place of the chart library's own, which fills tooltips. See vite.config.js.
import { escapeHtml } from '../../parts/safe-html.ts';

export default function substitute(template: string, values: Record<string, unknown>): string {
  return template.replace(/\{([^{}]+)\}/g, (_, name: string) => escapeHtml(values[name] ?? ''));
}
