/** Aborts at Ctrl-C, SIGTERM or a closed terminal. Asking for it makes the caller answerable for stopping. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => stop.abort());
  return stop.signal;
}
