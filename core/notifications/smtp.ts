import { createTransport } from 'nodemailer';
import { encodeWord } from 'nodemailer/lib/mime-funcs';
import type { Mail, MailFailure, SendMail } from './mail-outbox.ts';
import type { MailSettings } from './mail-settings.ts';

const LONGEST_ERROR = 500;

function subjectOf({ title }: Mail): string {
  const line = title.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
  // nodemailer passes on what looks like an encoded word, and the reader's program would decode it.
  return line.includes('=?') ? encodeWord(line, 'B', 52) : line;
}

function textOf({ title, body, link }: Mail, publicUrl = ''): string {
  // A browser sends no token, so it gets the console's view of the same thing.
  const target = link?.startsWith('/') ? publicUrl + link.replace(/^\/api(?=\/[^/])/, '') : link;
  return `${[body || title, target].filter(Boolean).join('\n\n')}\n`;
}

function failureOf(error: unknown): MailFailure {
  const code = error instanceof Error && 'responseCode' in error ? Number(error.responseCode) : 0;
  return { error: String(error).slice(0, LONGEST_ERROR), isFinal: code >= 500 };
}

/** Each mail has a connection of its own. `signal` breaks off those that are under way. */
export function smtpSender({ url, from, publicUrl }: MailSettings, signal: AbortSignal): SendMail {
  const transport = createTransport({ url, connectionTimeout: 15_000, greetingTimeout: 30_000 });
  const domain = from.address.split('@')[1];
  return async (mail) => {
    try {
      await transport.sendMail({
        from,
        to: { name: '', address: mail.to },
        subject: subjectOf(mail),
        text: textOf(mail, publicUrl),
        messageId: `<${mail.key}@${domain}>`,
        date: mail.createdAt,
        // Keeps out-of-office replies away (RFC 3834).
        headers: { 'Auto-Submitted': 'auto-generated' },
        signal,
      });
      return undefined;
    } catch (error) {
      return failureOf(error);
    }
  };
}
