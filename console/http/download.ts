import { type Sending, send } from './api.ts';

function nameIn(disposition: string): string {
  const encoded = /filename\*=UTF-8''([^;]+)/.exec(disposition)?.[1];
  return encoded ? decodeURIComponent(encoded) : (/filename="?([^";]+)/.exec(disposition)?.[1] ?? 'download');
}

/** A plain link could not send the token. With a body, it is a POST. */
export async function download(url: string, sending: Sending = {}): Promise<void> {
  const response = await send(sending.body ? 'POST' : 'GET', url, sending);
  // As bytes, so that a stored page can never be opened as one of ours.
  const href = URL.createObjectURL(new Blob([await response.blob()], { type: 'application/octet-stream' }));
  const link = Object.assign(document.createElement('a'), {
    href,
    download: nameIn(response.headers.get('Content-Disposition') ?? ''),
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
