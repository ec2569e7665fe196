import './markdown.css';
import { useLayoutEffect, useRef } from 'react';
import { type NavigateFunction, useNavigate } from 'react-router';
import { goTo } from './destination.tsx';
import { safeHtml } from './safe-html.ts';

/** As other links of the console: a path opens its view, and another site a new tab. */
function wire(link: HTMLAnchorElement, navigate: NavigateFunction): void {
  const href = link.getAttribute('href') ?? '';
  if (/^https?:/.test(link.protocol) && link.origin !== location.origin) {
    link.target = '_blank';
    link.rel = 'noreferrer';
  } else if (href.startsWith('/')) {
    link.addEventListener('click', (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      goTo(href, navigate);
    });
  }
}

/** A script's HTML, made safe. The caller's box needs `contain: paint`, since inline styles are kept. */
export default function Html({ html }: { html: string }) {
  const place = useRef<HTMLDivElement>(null);
  const navigate = useNavigate();
  useLayoutEffect(() => {
    place.current?.replaceChildren(safeHtml(html));
    for (const link of place.current?.querySelectorAll('a') ?? []) wire(link, navigate);
  }, [html, navigate]);
  return <div ref={place} className="markdown" />;
}
