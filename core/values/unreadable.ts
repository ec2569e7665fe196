/**
 * Why a text cannot be a value. Readers return this instead of throwing: a file can hold a million
 * bad cells, and a stack trace for each would cost more than the import.
 */
export class Unreadable {
  readonly code: string;
  /** A sentence that quotes the text and says what was expected. */
  readonly message: string;

  constructor(code: string, message: string) {
    this.code = code;
    this.message = message;
  }
}

const LONGEST_QUOTE = 80;

/** A user's text in quotes, short enough for a message. */
export function quoted(text: string): string {
  return `"${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE).toWellFormed()}…` : text}"`;
}
