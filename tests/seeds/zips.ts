import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';

/** A zip of `{ name: content }` or `{ name: [content, options] }`. Names are written as they are, however odd. */
export function zipOf(files) {
  const zip = new ZipFile();
  for (const [name, value] of Object.entries(files)) {
    const [content, options] = Array.isArray(value) ? value : [value];
    zip.addBuffer(Buffer.from(content), 'placeholder', options);
    zip.entries.at(-1).utf8FileName = Buffer.from(name);
  }
  zip.end();
  return buffer(zip.outputStream);
}

/** Overwrites a number in the directory's record of the last entry. */
export function patched(zip, offset, value, length) {
  const copy = Buffer.from(zip);
  copy.writeUIntLE(value, copy.lastIndexOf('PK\x01\x02') + offset, length);
  return copy;
}

export async function ended(client, { id }) {
  for (;;) {
    const seeds = await client.get(`/api/seed-packages/${id}?wait=30`);
    if (seeds.finishedAt) return seeds;
  }
}

export async function upload(client, files, query = '') {
  return ended(client, await client.post(`/api/seed-packages${query}`, await zipOf(files)));
}
