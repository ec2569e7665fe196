import { isSafeLink } from '../values/links.ts';
import type { MenuType } from './menu-model.ts';

export function isLinkType(type: unknown): boolean {
  return type === 'INTERNAL_LINK' || type === 'EXTERNAL_LINK';
}

export function typeOfLink(link: string): MenuType {
  return /^https?:/i.test(link) ? 'EXTERNAL_LINK' : 'INTERNAL_LINK';
}

/** Where a link leads, unless it could run script. An internal one may leave out its first slash. */
export function addressOf(type: unknown, link: string): string | undefined {
  const isRelative = type === 'INTERNAL_LINK' && !/^(?:\/|[^/?#]*:)/.test(link);
  const address = isRelative ? `/${link}` : link;
  return isSafeLink(address) ? address : undefined;
}
