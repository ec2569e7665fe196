import { ApiError, send } from '../../http/api.ts';
import { token } from '../../http/stored.ts';

interface Uploading {
  onProgress?(share: number): void;
  signal?: AbortSignal;
  key?: string;
}

/** The options are form fields, because the mapping of a wide file is too long for a URL. */
function formOf(file: File, options: object): FormData {
  const form = new FormData();
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined) form.append(name, typeof value === 'string' ? value : JSON.stringify(value));
  }
  form.append('file', file);
  return form;
}

/** `fetch` cannot say how much of a body it has sent. */
export function upload<T>(
  url: string,
  file: File,
  options: object,
  { onProgress, signal, key }: Uploading,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('POST', url);
    request.responseType = 'json';
    request.setRequestHeader('Authorization', `Bearer ${token.get()}`);
    if (key) request.setRequestHeader('Idempotency-Key', key);
    request.upload.onprogress = ({ loaded, total }) => onProgress?.(loaded / total);
    request.onload = () => {
      if (request.status < 300) return resolve(request.response);
      // `send` knows which refusals end a login.
      if (request.status === 401) send('GET', '/api/me').catch(() => {});
      reject(new ApiError(request.status, request.response ?? {}));
    };
    const detail = 'The file could not be sent. Check your connection. If the file has changed, choose it again.';
    request.onerror = () => reject(new ApiError(0, { detail }));
    request.onabort = () => reject(signal?.reason);
    signal?.addEventListener('abort', () => request.abort());
    onProgress?.(0);
    request.send(formOf(file, options));
  });
}
