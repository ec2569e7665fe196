import { posix } from 'node:path';

const UNKNOWN = 'application/octet-stream';
const OFFICE = 'application/vnd.openxmlformats-officedocument';

const BY_EXTENSION: Record<string, string | undefined> = {
  '.csv': 'text/csv',
  '.doc': 'application/msword',
  '.docx': `${OFFICE}.wordprocessingml.document`,
  '.gif': 'image/gif',
  '.html': 'text/html',
  '.ico': 'image/vnd.microsoft.icon',
  '.jpeg': 'image/jpeg',
  '.jpg': 'image/jpeg',
  '.json': 'application/json',
  '.md': 'text/markdown',
  '.pdf': 'application/pdf',
  '.png': 'image/png',
  '.pptx': `${OFFICE}.presentationml.presentation`,
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain',
  '.webp': 'image/webp',
  '.xls': 'application/vnd.ms-excel',
  '.xlsx': `${OFFICE}.spreadsheetml.sheet`,
  '.xml': 'application/xml',
  '.zip': 'application/zip',
};

/** What clients send when nobody told them the type. */
const SAYS_NOTHING = [UNKNOWN, 'application/x-www-form-urlencoded'];

export function isMimeType(text: string): boolean {
  return /^[\w!#$&^.+-]{1,127}\/[\w!#$&^.+-]{1,127}$/.test(text);
}

/** The type that the sender gave, else the one that the name suggests. */
export function mimeTypeFor(name: string, given?: string): string {
  const type = given?.split(';')[0]?.trim().toLowerCase() ?? '';
  if (isMimeType(type) && !SAYS_NOTHING.includes(type)) return type;
  return BY_EXTENSION[posix.extname(name).toLowerCase()] ?? UNKNOWN;
}
