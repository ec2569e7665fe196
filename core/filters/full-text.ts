import type { Field } from '../models/model.ts';
import { valueSql } from '../records/field-sql.ts';

/** The text search configurations that every supported PostgreSQL has. */
// biome-ignore format: a list of words
export const LANGUAGES = [
  'simple', 'arabic', 'armenian', 'basque', 'catalan', 'danish', 'dutch', 'english', 'finnish', 'french', 'german',
  'greek', 'hindi', 'hungarian', 'indonesian', 'irish', 'italian', 'lithuanian', 'nepali', 'norwegian', 'portuguese',
  'romanian', 'russian', 'serbian', 'spanish', 'swedish', 'tamil', 'turkish', 'yiddish',
] as const;

/** PostgreSQL refuses a document whose words take more than 1 MB. */
export const SEARCHED_CHARACTERS = 100_000;

/** They count as spaces. PostgreSQL would skip what looks like a tag, and find no 1006 in SO-1006 or in a path. */
export const SEPARATORS = '<-@/';

export interface TextSearch {
  /** As in a web search: words, "a phrase", `or`, and `-` to exclude. */
  text: string;
  fields: readonly Field[];
  language: (typeof LANGUAGES)[number];
}

export function isSearchable({ type, secret, multiple }: Field): boolean {
  return type === 'STRING' && !secret && !multiple;
}

/** It holds no parameter and nothing that can vary, so that an index can be made on it. */
export function documentSql({ fields, language }: TextSearch, alias: string): string {
  const text = fields.map((field) => `coalesce(${valueSql(field, alias)}, '')`).join(" || ' ' || ") || "''";
  return `to_tsvector('${language}', translate(left(${text}, ${SEARCHED_CHARACTERS}), '${SEPARATORS}', '${' '.repeat(SEPARATORS.length)}'))`;
}

/** The last word may be only begun, since results come while people type. `parameter` holds the text. */
export function wordsSql({ language }: TextSearch, parameter: string): string {
  // A comma keeps the parts of a word together, as a phrase. A leading minus stays, since it excludes.
  const text = `regexp_replace(${parameter}, '(?<=[^[:space:]])-|[<@/]', ',', 'g')`;
  return `(select regexp_replace(websearch_to_tsquery('${language}', ${text})::text, '''$', ''':*')::tsquery)`;
}
