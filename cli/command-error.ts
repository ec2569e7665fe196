/** A failure that the user can mend. It is printed as one line, without a stack, and the command exits with 1. */
export class CommandError extends Error {}
