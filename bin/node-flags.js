/** The flags of the Node that runs the CLI, and so the server. V8's hold for Temporal's workflow thread too. */
export const NODE_FLAGS = [
  // isolated-vm crashes in a process that started from Node's snapshot.
  '--no-node-snapshot',
  // The default is four times this on a large machine, which takes 100 MB more and is no faster.
  '--max-semi-space-size=16',
  // Left alone, the heap grows to four times what is in use before it is collected.
  '--heap-growing-percent=120',
];
