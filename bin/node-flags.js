/** The flags of the Node that runs the CLI, and so the server. V8's hold for Temporal's workflow thread too. */
export const NODE_FLAGS = [
  // isolated-vm crashes in a process that started from Node's snapshot.
  '--no-node-snapshot',
  // Room for the rows that an import has in flight to die young. More is no faster.
  '--max-semi-space-size=32',
  // Its helper threads would take the core that PostgreSQL is writing on.
  '--no-parallel-scavenge',
  // V8 would take the objects of rows in flight for long-lived ones, and each would then keep its row from dying young.
  '--no-allocation-site-pretenuring',
  // Left alone, the heap grows to four times what is in use before it is collected.
  '--heap-growing-percent=120',
];
