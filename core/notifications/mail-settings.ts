import { malformedSetting, serverUrl } from '../values/server-url.ts';

export interface MailSettings {
  url: string;
  from: { name: string; address: string };
  /** What a message's path is appended to. It has no slash at its end. */
  publicUrl?: string;
}

/** One plain address. Lists, groups, comments and quotes are left out, since a parser could find another in them. */
const ADDRESS = /^[^\s\p{Cc}@<>()[\]\\,;:"]+@[^\s\p{Cc}@<>()[\]\\,;:"]+$/u;

export function isMailAddress(text: string): boolean {
  return text.length <= 254 && ADDRESS.test(text);
}

function publicUrlFrom(text: string): URL {
  const url = URL.parse(text);
  if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname) return url;
  throw malformedSetting('MILLRACE_PUBLIC_URL', 'https://millrace.example.com');
}

function senderFrom(text: string): MailSettings['from'] {
  const [, name = '', address = text] = /^"?(.*?)"?\s*<(.*)>$/.exec(text) ?? [];
  if (isMailAddress(address)) return { name, address };
  throw malformedSetting('MILLRACE_MAIL_FROM', 'jobs@example.com or Millrace <jobs@example.com>');
}

/** Nothing where mail is off. */
export function mailSettingsFrom(environment: Record<string, string | undefined>): MailSettings | undefined {
  const { SMTP_URL: url, MILLRACE_MAIL_FROM: from, MILLRACE_PUBLIC_URL: base } = environment;
  if (!url) return undefined;
  const publicUrl = base ? publicUrlFrom(base) : undefined;
  return {
    url: serverUrl('SMTP_URL', url, 'smtp', /^\/?$/, 'smtp://user:password@host:587'),
    from: senderFrom(from?.trim() || 'Millrace <millrace@localhost>'),
    publicUrl: publicUrl?.href.replace(/\/+$/, ''),
  };
}
