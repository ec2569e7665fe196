import { queryText } from '../db/text-query.ts';
import { SEARCHED_CHARACTERS, SEPARATORS, type TextSearch, wordsSql } from '../filters/full-text.ts';
import type { Tx } from '../records/context.ts';
import type { RecordJson } from '../records/to-json.ts';

// Characters for private use, which are taken out of the text first.
const [OPEN, CLOSE] = ['\uE000', '\uE001'];
const STAND_INS = '\uE002\uE003\uE004\uE005';
const SEPARATOR = new RegExp([...SEPARATORS].join('|'), 'g');
const OPTIONS = `StartSel=${OPEN}, StopSel=${CLOSE}, MaxWords=24, MinWords=12, ShortWord=0`;

/**
 * Adds `@matches`: for each field with a match, an excerpt as a list of texts in which every second one matches.
 * They are cut from the records as they are shown, since a hook may have masked what is stored.
 */
export async function withExcerpts(tx: Tx, search: TextSearch, records: RecordJson[]): Promise<RecordJson[]> {
  // Each separator has a stand-in between spaces, so that words fall as they do in the search.
  const plain = (value: unknown) =>
    String(value ?? '')
      .slice(0, SEARCHED_CHARACTERS)
      .toWellFormed()
      .replace(/[\0\uE000-\uE005]/g, '')
      .replace(SEPARATOR, (mark) => ` ${STAND_INS[SEPARATORS.indexOf(mark)]} `);
  const texts = records.flatMap((record) => search.fields.map(({ name }) => plain(record[name])));
  const excerpts = await queryText(
    tx,
    `select ts_headline('${search.language}', text, ${wordsSql(search, '$2::text')}, $3)
     from unnest($1::text[]) with ordinality each(text, position) order by position`,
    [texts, search.text, OPTIONS],
  );
  return records.map((record, index) => {
    const matches = search.fields.flatMap(({ name }, position) => {
      const excerpt = excerpts[index * search.fields.length + position]?.[0] ?? '';
      const parts = excerpt
        .replace(/ ?([\uE002-\uE005]) ?/g, (_, standIn) => SEPARATORS.charAt(STAND_INS.indexOf(standIn)))
        .split(/[\uE000\uE001]/);
      return parts.length > 1 ? [[name, parts]] : [];
    });
    return { ...record, '@matches': Object.fromEntries(matches) };
  });
}
