const SLICE_MILLISECONDS = 100;

/**
 * Calls `expire` once this process has run for that long, unless the function that it returns is called first. A stall
 * counts as two slices however long it is, so that no script is blamed for a frozen worker or a suspended machine.
 */
export function startDeadline(milliseconds: number, expire: () => void): () => void {
  let left = milliseconds;
  let since = performance.now();
  const tick = () => {
    const now = performance.now();
    left -= Math.min(now - since, 2 * SLICE_MILLISECONDS);
    since = now;
    if (left <= 0) expire();
    else timer = setTimeout(tick, Math.min(left, SLICE_MILLISECONDS));
  };
  let timer = setTimeout(tick, Math.min(left, SLICE_MILLISECONDS));
  return () => clearTimeout(timer);
}
