import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** A different loopback port for each name, all free a moment ago. */
export async function freePorts<Name extends string>(names: readonly Name[]): Promise<Record<Name, number>> {
  const listeners = names.map((name) => ({ name, server: createServer().listen(0, LOOPBACK) }));
  try {
    await Promise.all(listeners.map(({ server }) => once(server, 'listening')));
    const ports = listeners.map(({ name, server }) => [name, (server.address() as AddressInfo).port]);
    return Object.fromEntries(ports);
  } finally {
    await Promise.all(listeners.map(({ server }) => new Promise((closed) => server.close(closed))));
  }
}
