// What the browser keeps of unsent work: a chosen file in IndexedDB, and edits in localStorage.
import type { Me } from '../http/models.ts';

const STORE = 'drafts';
export const EDITS_PREFIX = 'millrace.edits.';

export const ownerOf = ({ tenant, id }: Me) => `${tenant}/${id}`;

/** Undefined where the browser refuses, as when its disk is full. */
export function inDrafts<T>(work: (store: IDBObjectStore) => IDBRequest<T>): Promise<T | undefined> {
  return new Promise<T>((resolve, reject) => {
    const opening = indexedDB.open('millrace.imports');
    opening.onupgradeneeded = () => opening.result.createObjectStore(STORE);
    opening.onerror = reject;
    opening.onsuccess = () => {
      const transaction = opening.result.transaction(STORE, 'readwrite');
      const request = work(transaction.objectStore(STORE));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = reject;
      opening.result.close();
    };
  }).catch(() => undefined);
}

/** For logging out. A login that merely runs out loses nothing. */
export function forgetUnsentWork(): void {
  void inDrafts((store) => store.clear());
  for (const key of Object.keys(localStorage)) if (key.startsWith(EDITS_PREFIX)) localStorage.removeItem(key);
}
