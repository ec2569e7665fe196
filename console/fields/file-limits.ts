import { path, send } from '../http/api.ts';
import type { Field, Reference } from '../http/models.ts';
import { counted } from '../parts/text.tsx';
import { numberSetting, textSetting } from './settings.ts';

const MEGABYTE = 1024 ** 2;
const MOST_FILES = 20;

/** As the `accept` attribute means it. A browser takes that only as a hint for its dialog. */
function isAccepted({ name, type }: File, accept: string): boolean {
  return accept
    .toLowerCase()
    .split(',')
    .map((pattern) => pattern.trim())
    .some((pattern) => {
      if (pattern.startsWith('.')) return name.toLowerCase().endsWith(pattern);
      return (
        pattern === '*/*' || (pattern.endsWith('/*') ? type.startsWith(pattern.slice(0, -1)) : type && type === pattern)
      );
    });
}

async function sizeOf({ id }: Reference): Promise<number> {
  return Number((await send('HEAD', path`/api/files/${id}`)).headers.get('Content-Length'));
}

export function limitsOf(field: Field, accepted?: string) {
  return {
    accept: textSetting(field, 'accept') ?? accepted,
    each: numberSetting(field, 'maxSizeMB'),
    total: numberSetting(field, 'totalMaxSizeMB'),
    count: field.multiple ? (numberSetting(field, 'maxCount') ?? MOST_FILES) : 1,
  };
}

/** Throws unless these files may join those that the field keeps. */
export async function checkFiles(limits: ReturnType<typeof limitsOf>, added: File[], kept: Reference[]): Promise<void> {
  const { accept, each, total, count } = limits;
  for (const file of added) {
    if (accept && !isAccepted(file, accept))
      throw new Error(`${file.name} is not of a type that this field takes: ${accept}.`);
    if (each && file.size > each * MEGABYTE) throw new Error(`${file.name} is larger than ${each} MB.`);
  }
  if (added.length + kept.length > count) throw new Error(`This field takes up to ${counted(count, 'file')}.`);
  if (!total) return;
  const sizes = [...added.map(({ size }) => size), ...(await Promise.all(kept.map(sizeOf)))];
  if (sizes.reduce((sum, size) => sum + size, 0) > total * MEGABYTE)
    throw new Error(`Together the files would be larger than ${total} MB.`);
}
