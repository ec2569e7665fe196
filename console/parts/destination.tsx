// Links that logic has made: an action's redirect, or a message's link.
import type { ReactNode } from 'react';
import { Link, type NavigateFunction } from 'react-router';

/** A path of the API stands for the view at the same path without `/api`. */
function destinationOf(link: string | null): { to: string; isView: boolean } | undefined {
  if (!link || !/^(\/|https?:\/\/)/i.test(link) || !URL.canParse(link, location.origin)) return undefined;
  const url = new URL(link, location.origin);
  if (!link.startsWith('/')) return { to: url.href, isView: false };
  const view = url.pathname.replace(/^\/api(?=\/)/, '');
  // A browser reads two slashes as the start of another host.
  if (url.origin !== location.origin || view.startsWith('//')) return undefined;
  return { to: view + url.search + url.hash, isView: true };
}

export function goTo(link: string | null, navigate: NavigateFunction): void {
  const destination = destinationOf(link);
  if (destination?.isView) void navigate(destination.to);
  else if (destination) location.assign(destination.to);
}

/** Only the text, where the link cannot be followed. Another site opens in a new tab. */
export function LinkTo({ link, onGo, children }: { link: string | null; onGo?(): void; children: ReactNode }) {
  const destination = destinationOf(link);
  if (!destination) return children;
  return (
    <Link to={destination.to} onClick={onGo} {...(!destination.isView && { target: '_blank', rel: 'noreferrer' })}>
      {children}
    </Link>
  );
}
