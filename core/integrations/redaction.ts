// Credentials are known by their names. Their values are then masked wherever else they turn up, as in a log or an echo.
import { unescape as unescaped } from 'node:querystring';
import { keepExactNumbers } from '../values/exact-json.ts';
import { MASK, withoutSecrets } from '../values/masking.ts';

const WORDS =
  'passw|secret|token|api[-_]?key|access[-_]?key|private[-_]?key|authoriz|authentic|cookie|signature|credential|hmac';
const CREDENTIAL = new RegExp(`${WORDS}|(^|[-_])(auth|pwd|sig|session)$|^(x-.*)?key$`, 'i');
/** Passes over most bodies at the cost of one search. */
const MAY_NAME_ONE = new RegExp(`${WORDS}|(auth|pwd|sig|session|key)\\\\*["=]|://[^/\\s]*@`, 'i');
/** A shorter value would match innocent text. */
const SHORTEST = 4;
const DEEPEST = 50;

function addLeaves(value: unknown, found: Set<string>, depth = 0): void {
  if (typeof value === 'object' && value !== null && depth < DEEPEST) {
    for (const each of Object.values(value)) addLeaves(each, found, depth + 1);
  } else if (typeof value === 'string' || typeof value === 'number') {
    // As in "Bearer abc" and "a=b; c=d", the parts may turn up alone.
    const text = String(value);
    const parts = text.match(/(?<=^\w+ )\S{8,}$|(?<==)[^=;\s]{8,}/g) ?? [];
    for (const each of [text, ...parts]) if (each.length >= SHORTEST) found.add(each);
  }
}

/** Gathers the credentials of one exchange. Give it all the parts, then pass each result through `scrub`. */
export class Redaction {
  readonly #found = new Set<string>();

  constructor(known: readonly unknown[]) {
    addLeaves(known, this.#found);
  }

  json(value: unknown): string {
    return JSON.stringify(value, (name, part) => {
      if (part instanceof Uint8Array) return `(${part.length} bytes)`;
      if (typeof part === 'string' && !CREDENTIAL.test(name)) return this.body(part);
      if (part === null || typeof part === 'boolean' || !CREDENTIAL.test(name)) return part;
      addLeaves(part, this.#found);
      return MASK;
    });
  }

  /** JSON, a form, or any other text. */
  body(text: string): string {
    if (!MAY_NAME_ONE.test(text)) return text;
    try {
      // A value may be JSON in turn. Each level of that is shorter than the last, so it ends.
      return this.json(JSON.parse(text, keepExactNumbers));
    } catch {
      // JSON that was cut short still has its pairs.
      const pairs = text.replace(/("([^"\\]{1,100})"\s*:\s*")((?:[^"\\]|\\.){0,10000})/g, (all, start, name, value) =>
        this.#masks(name, value) ? start + MASK : all,
      );
      return this.#query(pairs).replace(/(?<=:\/\/[^/\s:@]{0,200}:)[^/\s@]+(?=@)/g, (password) =>
        this.#masks('password', password) ? MASK : '',
      );
    }
  }

  url({ origin, pathname, search, password, username }: URL): string {
    const basic = Buffer.from(unescaped(`${username}:${password}`)).toString('base64');
    if (password || username) addLeaves([password || username, basic], this.#found);
    return origin + pathname + this.#query(search);
  }

  scrub(text: string): string {
    for (const secret of this.#found)
      if (text.includes(secret) || /["\\]/.test(secret)) return withoutSecrets(text, [...this.#found]);
    return text;
  }

  #masks(name: string, value: string): boolean {
    const isCredential = CREDENTIAL.test(name);
    if (isCredential) addLeaves([value, unescaped(value.replaceAll('+', ' '))], this.#found);
    return isCredential;
  }

  #query(text: string): string {
    return text.replace(/(?<=^|[?&])([^=&?\s]{1,100})=([^&\s]*)/g, (all, name, value) =>
      this.#masks(name, value) ? `${name}=${MASK}` : all,
    );
  }
}
