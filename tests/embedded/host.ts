// Uses the data folder as `serve` does, in a process that a test can signal and kill.
import { once } from 'node:events';
import pg from 'pg';
import { lockDataFolder } from '../../cli/embedded/data-folder.ts';
import { startPostgres } from '../../cli/embedded/postgres.ts';
import { startTemporal } from '../../cli/embedded/temporal.ts';

const [dataDir = '', role] = process.argv.slice(2);

const lock = await lockDataFolder(dataDir).catch((error: Error) => {
  console.log(error.message);
  process.exit(1);
});
const running = setInterval(() => {}, 60_000);
const interrupted = once(process, 'SIGINT');

if (role === 'servers') {
  const [postgres, temporal] = await Promise.all([startPostgres(dataDir), startTemporal(dataDir)]);
  const client = new pg.Client(postgres.url);
  await client.connect();
  console.log(postgres.url);
  await interrupted;
  // The work that a worker still has to finish.
  await client.query('select pg_sleep(0.2)');
  await client.end();
  console.log(`temporal answered ${(await fetch(temporal.uiUrl)).status}`);
  await Promise.all([postgres.stop(), temporal.stop()]);
} else {
  console.log('locked');
  await interrupted;
}

await lock.release();
clearInterval(running);
