// JSON is handled as text, because parsing it would round long numbers.
const TOKEN = /"(?:[^"\\]|\\.)*"|[{}[\],:]|[^\s{}[\],:"]+/g;

const opens = (token?: string) => token === '{' || token === '[';
const closes = (token?: string) => token === '}' || token === ']';

export function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** None where the text is not JSON. */
function tokensOf(text: string): string[] {
  return isJson(text) ? (text.match(TOKEN) ?? []) : [];
}

/** Each number comes as the string of its digits. Nothing where the text is not JSON. */
export function parseKeepingDigits(text: string): unknown {
  const tokens = tokensOf(text).map((token) => (/^[-\d]/.test(token) ? `"${token}"` : token));
  return tokens.length > 0 ? JSON.parse(tokens.join('')) : undefined;
}

/** Text that is not JSON stays as it is. */
export function indented(text: string): string {
  let depth = 0;
  const newLine = () => `\n${'  '.repeat(Math.min(depth, 40))}`;
  const spaced = tokensOf(text).map((token, index, tokens) => {
    if (opens(token)) depth++;
    if (closes(token)) depth--;
    if (opens(token)) return closes(tokens[index + 1]) ? token : token + newLine();
    if (closes(token)) return opens(tokens[index - 1]) ? token : newLine() + token;
    if (token === ',') return token + newLine();
    return token === ':' ? ': ' : token;
  });
  return spaced.join('') || text;
}

/** An object's members in their order, each value as JSON. Nothing where the text is not an object. */
export function membersOf(text: string): [name: string, json: string][] | undefined {
  const tokens = tokensOf(text);
  if (tokens[0] !== '{') return undefined;
  const members: string[][] = [];
  let depth = 0;
  for (const token of tokens.slice(1, -1)) {
    if (opens(token)) depth++;
    if (closes(token)) depth--;
    if (members.length === 0) members.push([token]);
    else if (token === ',' && depth === 0) members.push([]);
    else members.at(-1)?.push(token);
  }
  return members.map(([name = '""', , ...value]) => [JSON.parse(name), value.join('')]);
}
