import { inject } from 'vitest';
import { createCore } from '../../core/core.ts';
import { limitsFrom } from '../../core/limits.ts';

/** The shared server's addresses and data folder. */
export const server = inject('server');

/** The product in this process, on the shared server's database. It serves all the files that this process runs. */
export const core = createCore(server.databaseUrl, limitsFrom({}));
