import type { Readable } from 'node:stream';
import busboy from 'busboy';
import type { Request } from 'express';
import { Refusal } from '../core/errors.ts';

export interface Upload {
  fileName?: string;
  /** What the sender calls the content. */
  mimeType?: string;
  /** The form fields that came before the file. */
  fields: Record<string, string>;
  /** Throws if the upload breaks off, or if more than the one file follows. */
  bytes: AsyncIterable<Uint8Array>;
}

function malformed(message: string): Refusal {
  return new Refusal('malformed', 'invalid_upload', message);
}

/** The size that a raw upload announces, so that it can be refused unread. That of a form says nothing exact of its file. */
export function announcedSize(request: Request): number {
  return request.is('multipart/form-data') ? 0 : Number(request.get('Content-Length') ?? 0);
}

/** Runs `use` on the request's file. Afterwards the request is free, so that a refusal can drain what is left of it. */
export async function withUpload<T>(request: Request, use: (upload: Upload) => Promise<T>): Promise<T> {
  try {
    return await use(await openUpload(request));
  } finally {
    request.unpipe();
  }
}

/** The file of a request: its raw body, or the multipart field `file`. Nothing is buffered. */
function openUpload(request: Request): Promise<Upload> | Upload {
  if (request.get('Content-Encoding') && request.get('Content-Encoding') !== 'identity') {
    throw malformed('Send the file without a Content-Encoding.');
  }
  if (request.is('multipart/form-data')) return openMultipart(request);
  // Stopping early must leave the connection open for the answer that says why.
  return { mimeType: request.get('Content-Type'), fields: {}, bytes: request.iterator({ destroyOnReturn: false }) };
}

function openMultipart(request: Request): Promise<Upload> {
  const opened = Promise.withResolvers<Upload>();
  const ended = Promise.withResolvers<Refusal | undefined>();
  const fields: Record<string, string> = {};
  let hasFile = false;
  const fail = (message: string) => {
    opened.reject(malformed(message));
    ended.resolve(malformed(message));
  };
  async function* bytesOf(stream: Readable) {
    try {
      yield* stream;
    } catch {
      fail('The upload broke off.');
    } finally {
      if (!stream.readableEnded) request.unpipe();
    }
    const failure = await ended.promise;
    if (failure) throw failure;
  }

  try {
    const form = busboy({ headers: request.headers, defParamCharset: 'utf8', limits: { fields: 50 } });
    form.on('field', (name, value) => {
      if (hasFile) fail(`Send the field "${name}" before the file, or in the query.`);
      else fields[name] = value;
    });
    form.on('file', (name, stream, { filename, mimeType }) => {
      stream.on('error', () => {});
      if (name === 'file' && !hasFile) opened.resolve({ fileName: filename, mimeType, fields, bytes: bytesOf(stream) });
      else {
        stream.resume();
        fail('Send one file, in the field "file".');
      }
      hasFile = true;
    });
    form.on('error', () => fail('The multipart body is broken or cut short.'));
    form.on('close', () => (hasFile ? ended.resolve(undefined) : fail('Send the file in the field "file".')));
    request.on('error', (error) => form.destroy(error)).pipe(form);
  } catch {
    fail('The multipart body has no boundary.');
  }
  return opened.promise;
}
