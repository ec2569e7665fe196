/** Stops waiting for `work` after this long, and throws. The work itself goes on. */
export async function within<T>(milliseconds: number, work: Promise<T> | T): Promise<T> {
  const overdue = Promise.withResolvers<never>();
  const timer = setTimeout(() => overdue.reject(new Error(`It took over ${milliseconds} ms.`)), milliseconds);
  try {
    return await Promise.race([work, overdue.promise]);
  } finally {
    clearTimeout(timer);
  }
}
