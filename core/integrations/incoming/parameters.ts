import { isUtf8 } from 'node:buffer';
import { Refusal } from '../../errors.ts';
import { pack } from '../../sandbox/isolate/packet.ts';
import { withDigitsKept } from '../../values/exact-json.ts';

const JSON_TYPE = /^[^;]*[/+]json\s*(;|$)/i;

function unreadable(what: string): Refusal {
  return new Refusal('malformed', 'invalid_request', `The body is not ${what}.`);
}

/** A name that is given several times has a list. */
export function byName(entries: Iterable<[string, unknown]>): Record<string, unknown> {
  const groups = Map.groupBy(entries, ([name]) => name);
  return Object.fromEntries(
    groups.entries().map(([name, all]) => [name, all.length > 1 ? all.map(([, value]) => value) : all[0]?.[1]]),
  );
}

/** In the charset that the type names. `formData` would turn what is not UTF-8 into replacement characters. */
function encodedPairs(body: Buffer, type: string): [string, string][] {
  try {
    const decoder = new TextDecoder(/charset="?([\w-]+)/i.exec(type)?.[1], { fatal: true });
    const decode = (text: string) => {
      const bytes = text
        .replaceAll('+', ' ')
        .replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
      return decoder.decode(Buffer.from(bytes, 'latin1'));
    };
    const pairs = body
      .toString('latin1')
      .split('&')
      .filter(Boolean)
      .map((pair) => pair.split(/=(.*)/s));
    return pairs.map(([name = '', value = '']) => [decode(name), decode(value)]);
  } catch {
    throw unreadable('a form in UTF-8, or in the charset that its type names');
  }
}

async function formOf(body: Buffer, type: string): Promise<Record<string, unknown>> {
  const form = await new Response(body, { headers: { 'content-type': type } }).formData().catch(() => {
    throw unreadable('a valid form');
  });
  const entries: [string, unknown][] = [];
  for (const [name, value] of form)
    entries.push([
      name,
      typeof value === 'string' ? value : { name: value.name, mimeType: value.type, data: await value.bytes() },
    ]);
  return byName(entries);
}

/** JSON counts under any type, because `curl -d` calls it a form. Other bodies are for a script to read from `rawBody`. */
export async function parametersIn(body: Buffer, type = ''): Promise<unknown> {
  if (body.length === 0) return {};
  const text = isUtf8(body) ? new TextDecoder().decode(body) : '';
  if (JSON_TYPE.test(type) || /^\s*[[{]/.test(text)) {
    try {
      const parameters: unknown = JSON.parse(text, withDigitsKept);
      // It throws at what could not cross into a script.
      pack({ runs: [{ parameters }] });
      return parameters;
    } catch {
      if (JSON_TYPE.test(type)) throw unreadable('valid JSON in UTF-8, or is nested too deeply');
    }
  }
  if (/^application\/x-www-form-urlencoded/i.test(type)) return byName(encodedPairs(body, type));
  return /^multipart\/form-data/i.test(type) ? formOf(body, type) : {};
}
