/** The flags of the Node that runs the CLI, and so the server. V8's hold for Temporal's workflow thread too. */
export const NODE_FLAGS = [
  // isolated-vm crashes in a process that started from Node's snapshot.
  '--no-node-snapshot',
];
