import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { badFile } from '../../errors.ts';
import { type Limits, settingOf } from '../../limits.ts';
import { counted } from '../../values/wording.ts';
import type { OpenBytes } from './records.ts';

export function gunzipped(open: OpenBytes, { unpackedBytes }: Limits): OpenBytes {
  return async function* () {
    let size = 0;
    try {
      // A fault at either end destroys the last stream, and so reaches the loop.
      for await (const chunk of pipeline(open(), createGunzip({ chunkSize: 64 * 1024 }), () => {})) {
        size += chunk.length;
        if (size > unpackedBytes) throw tooLarge(unpackedBytes);
        yield chunk;
      }
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'Z_BUF_ERROR') throw badFile('The gzip file is cut off before its end. Upload all of it.');
      if (code === 'Z_DATA_ERROR') throw badFile('The gzip file is corrupt. Pack it again.');
      throw error;
    }
  };
}

function tooLarge(limit: number) {
  return badFile(
    `The file unpacks to more than ${counted(limit, 'byte')}. Split it, or raise ${settingOf('unpackedBytes')}.`,
  );
}
