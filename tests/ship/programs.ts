import { delimiter, dirname } from 'node:path';
import { launch } from '../support/process.ts';

/** A PATH that finds the programs of these folders first, and then the user's own Node rather than the pinned one. */
export function pathWith(...folders) {
  const node = process.env.npm_node_execpath ?? process.execPath;
  return [...folders, dirname(node), process.env.PATH].join(delimiter);
}

/** Gives a command's output, and throws if it fails. */
export async function succeed(program, options) {
  const { code, stdout, stderr } = await launch([], { ...options, program }).ended;
  if (code !== 0) throw new Error(`${program.join(' ')} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}
