// A bundle is a copy of the libraries in it, and their licences ask that their notices go with each copy.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './run.js';

const PACKAGE_FOLDER = /node_modules\/(.*\/node_modules\/)?(@[^/]+\/)?[^/]+/;
const NOTICE_FILE = /^(licen[cs]e|copying|notice)|\.licen[cs]e\b/i;

function noticeOf(folder) {
  const { name, version, license, licenses, author } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && NOTICE_FILE.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), 'utf8').trim());
  const terms = license ?? licenses?.map(({ type }) => type).join(' OR ');
  if (!terms && texts.length === 0) throw new Error(`${name} states no licence, so it cannot be bundled.`);
  const bare = `Its package holds no licence text.${author ? ` Its author is ${author.name ?? author}.` : ''}`;
  return `${'='.repeat(80)}\n${name} ${version} (${terms ?? 'see below'})\n\n${texts.join('\n\n') || bare}\n`;
}

/** Writes dist/licenses/<bundle>.txt, for the packages that these files belong to. */
export function writeNotices(bundle, files) {
  const folders = new Set(files.flatMap((file) => PACKAGE_FOLDER.exec(file.replaceAll('\\', '/'))?.[0] ?? []));
  const notices = new Set([...folders].map((folder) => noticeOf(join(root, folder))).sort());
  mkdirSync(join(root, 'dist/licenses'), { recursive: true });
  writeFileSync(join(root, 'dist/licenses', `${bundle}.txt`), [...notices].join('\n'));
}

/** The same as a plugin for Vite. */
export function notices(bundle) {
  return {
    name: 'notices',
    writeBundle(_options, output) {
      const files = Object.values(output).flatMap((part) => part.moduleIds ?? []);
      writeNotices(bundle, files);
    },
  };
}
