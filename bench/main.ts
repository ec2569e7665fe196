import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { CASES } from './cases.ts';
import { startRig } from './rig.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rows: { type: 'string', default: '1000000' } },
});
const names = positionals.length > 0 ? positionals : Object.keys(CASES).filter((name) => name !== 'huge');
const rows = Number(values.rows);
if (names.some((name) => !Object.hasOwn(CASES, name)) || !(rows > 0 && rows % 40 === 0)) {
  console.error(`Usage: npm run bench -- [--rows MULTIPLE_OF_40] [${Object.keys(CASES).join(' ')}]`);
  process.exit(1);
}

const rig = await startRig();
process.on('SIGINT', () => rig.stop().finally(() => process.exit(1)));
try {
  const [{ server_version: postgres }] = (await rig.sql.query('show server_version')).rows;
  console.log(
    `${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 1024 ** 3)} GB, Node ${process.versions.node}, PostgreSQL ${postgres}`,
  );
  for (const name of names) await CASES[name](rig, rows, (what, result) => console.log(`${what.padEnd(42)}${result}`));
} finally {
  await rig.stop();
}
