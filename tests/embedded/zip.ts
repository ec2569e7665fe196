import { crc32 } from 'node:zlib';

/** A zip file that holds one uncompressed entry. */
export function zipOf(name: string, content: string): Buffer<ArrayBuffer> {
  const [path, data] = [Buffer.from(name), Buffer.from(content)];
  const description = Buffer.alloc(26);
  description.writeUInt16LE(20, 0);
  description.writeUInt32LE(crc32(data), 10);
  description.writeUInt32LE(data.length, 14);
  description.writeUInt32LE(data.length, 18);
  description.writeUInt16LE(path.length, 22);

  const entry = Buffer.concat([Buffer.from('PK\x03\x04'), description, path, data]);
  const directory = Buffer.concat([Buffer.from('PK\x01\x02\x14\x00'), description, Buffer.alloc(14), path]);
  const end = Buffer.alloc(22);
  end.write('PK\x05\x06');
  end.writeUInt16LE(1, 8);
  end.writeUInt16LE(1, 10);
  end.writeUInt32LE(directory.length, 12);
  end.writeUInt32LE(entry.length, 16);
  return Buffer.concat([entry, directory, end]);
}
