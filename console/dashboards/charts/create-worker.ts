// The build puts this in the place of the chart library's own. See vite.config.js.

/** Without a worker, the library lays its labels out in the page's own thread. */
export const createWorker = () => undefined;
