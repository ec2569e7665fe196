import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { causeOf } from './failure.ts';
import { extractFromZip } from './zip-entry.ts';

export const OFFICIAL_RELEASES = 'https://github.com/temporalio/cli/releases/download';

export function releaseArchive(version: string, platform = process.platform, arch = process.arch): string {
  const system = `${platform === 'win32' ? 'windows' : platform}_${arch === 'x64' ? 'amd64' : arch}`;
  return `temporal_cli_${version}_${system}.${platform === 'win32' ? 'zip' : 'tar.gz'}`;
}

/** Writes the binary of Temporal's own release to `target`, and uses the folder around it for the download. */
export async function fetchRelease(
  version: string,
  target: string,
  releasesUrl: string,
  name = releaseArchive(version),
): Promise<void> {
  const checksums = (await download(`${releasesUrl}/v${version}/checksums.txt`)).toString().split('\n');
  const expected = checksums.map((line) => line.trim().split(/\s+/)).find(([, file]) => file === name)?.[0];
  if (!expected) throw new Error(`the release has no ${name}`);

  const bytes = await download(`${releasesUrl}/v${version}/${name}`);
  if (createHash('sha256').update(bytes).digest('hex') !== expected) {
    throw new Error(`${name} does not match the release's checksum`);
  }

  const archive = join(dirname(target), name);
  await writeFile(archive, bytes);
  if (name.endsWith('.zip')) await extractFromZip(archive, /^temporal\.exe$/, target);
  else await promisify(execFile)('tar', ['-xozf', archive, '-C', dirname(target), basename(target)]);
}

async function download(url: string): Promise<Buffer> {
  try {
    const response = await fetch(url);
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return Buffer.from(await response.arrayBuffer());
  } catch (error) {
    throw new Error(`${url} failed (${causeOf(error instanceof Error ? (error.cause ?? error) : error)})`);
  }
}
