import { pipeline } from 'node:stream/promises';
import type { Response } from 'express';
import type { openAttachment } from '../core/files/attachments.ts';

/** As a download in a sandbox, because an SVG or an HTML file that is opened could otherwise run script. */
export async function sendAttachment(
  response: Response,
  { name, mimeType, size, bytes }: Awaited<ReturnType<typeof openAttachment>>,
): Promise<void> {
  response.attachment(name);
  // Not through Express, which would add a charset that nobody has checked.
  response.setHeader('Content-Type', mimeType);
  response.set({
    'Content-Length': String(size),
    'Content-Security-Policy': "default-src 'none'; sandbox",
    'X-Content-Type-Options': 'nosniff',
  });
  await pipeline(bytes, response);
}
