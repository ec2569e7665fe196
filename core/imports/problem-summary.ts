import { type Session, tableIn } from '../db/session.ts';
import type { Page } from '../records/paging.ts';
import { quoted } from '../values/unreadable.ts';
import { counted } from '../values/wording.ts';
import { headerOf, type ImportRecord } from './import-record.ts';

export const PROBLEM_OUTCOMES = ['failed', 'skipped', 'warning'] as const;
type ProblemOutcome = (typeof PROBLEM_OUTCOMES)[number];

/** The rows that have one cause in one column. A row with several problems is in several groups. */
export interface ProblemGroupJson {
  outcome: ProblemOutcome;
  column: string | null;
  code: string;
  /** Tells apart the groups of a script, which share their code. */
  cause?: string;
  /** Such as "4,210 rows: no Customer with this code". */
  summary: string;
  rows: number;
  firstRow: number;
  firstLine: number;
  /** The commonest cells, as the file had them. */
  values: { value: string; rows: number }[];
}

export interface ProblemQuery {
  /** Without it, failed and skipped rows. */
  outcome?: ProblemOutcome;
  /** Leaves out the rows that a retry has settled. */
  open?: boolean;
  /** The most groups to give. */
  limit?: number;
}

const VALUES = 5;
const LONGEST_VALUE = 200;

const wordsSql = (text: string) => `regexp_replace(' ' || ${text} || ' ', '[[:space:][:punct:][:digit:]]+', ' ', 'g')`;

/** A code names one cause, except that scripts share theirs. Those are told apart by their words, less the value. */
export const CAUSE = `
  case when e->>'code' ~ '^(hook|converter)_' then replace(
    ${wordsSql(`regexp_replace(replace(e->>'message', '"' || coalesce(c.value, '') || '"', ''), '"[^"]*"', '', 'g')`)},
    ${wordsSql(`coalesce(c.value, '')`)}, ' ')
  else '' end`;

/** For each part of the file, where each of its headers stands. */
export function columnIndexes(record: ImportRecord): string {
  const headers = record.reading?.parts?.map(({ header }) => header) ?? [headerOf(record)];
  return JSON.stringify(
    headers.map((header) => Object.fromEntries(header.map((name) => [name, header.indexOf(name)]))),
  );
}

/**
 * Each problem `e` of the row `r`, with its cell `c`. `$4` holds the `columnIndexes`.
 * `offset 0` keeps PostgreSQL from parsing a row's JSON again for each use of its cell.
 */
export const PROBLEMS_WITH_CELLS = `json_array_elements(r.problems) e, lateral (
  select btrim(r.content->'cells'->>($4::jsonb->coalesce((r.content->>'part')::integer, 0)->>(e->>'column'))::integer) as value
  offset 0
) c`;

function summarySql(session: Session): string {
  return `
    with by_value as (
      select r.outcome, p."column", p.code, p.cause, p.value, count(*) as rows,
        min(r."row") as "row", min(r.line) as line, min(p.message collate "C") as message, max(p.message collate "C") as other
      from ${tableIn(session, '_import_rows')} r, lateral (
        select distinct on (1, 2, 3) e->>'column' as "column", e->>'code' as code, ${CAUSE} as cause,
          left(c.value, ${LONGEST_VALUE}) as value, e->>'message' as message
        from ${PROBLEMS_WITH_CELLS}
      ) p
      where r.import = $1 and r.outcome = any($2) and (r.open or not $3)
      group by 1, 2, 3, 4, 5
    ), ranked as (
      select *, row_number() over (partition by outcome, "column", code, cause order by rows desc, "row") as place from by_value
    )
    select outcome, "column", code, sum(rows)::integer as rows, min("row") as "firstRow", min(line) as "firstLine", cause,
      min(message) filter (where place = 1) as message, min(message) <> max(other) as varies,
      coalesce(json_agg(json_build_object('value', value, 'rows', rows) order by place)
        filter (where place <= ${VALUES} and value is not null), '[]') as values,
      count(*) over ()::integer as total
    from ranked group by outcome, "column", code, cause
    order by 4 desc, 5, 2, 3, cause limit $5`;
}

interface Group extends Omit<ProblemGroupJson, 'summary'> {
  /** The message of a row with the commonest value. */
  message: string;
  /** Whether other rows have other messages. */
  varies: boolean;
  total: number;
}

/** Messages that read badly with "this value" put in. */
const PHRASES: [RegExp, string][] = [
  [/^No (\S+) has (\S+) ".*"\.$/s, 'no $1 with this $2'],
  [/^No (\S+) has (\S+) ".*" within the row's (.*)\.$/s, "no $1 with this $2 within the row's $3"],
  [/^No (\S+) has id "\d+"\. An id .*$/s, 'no $1 with this id'],
  [/^Several (\S+) records have (\S+) ".*"\.$/s, 'several $1 records with this $2'],
  [/^Another (\S+) already has (\S+) "[^"]*"\.$/s, 'another $1 already has this $2'],
];

/** A value that follows its field's name, as in `amt "12.34" has too many digits`, needs nothing in its place. */
function withoutValue(message: string, value: string): string {
  const at = message.indexOf(value);
  if (at < 0) return message;
  const [before, after] = [message.slice(0, at), message.slice(at + value.length)];
  const followsName = /^[^.:,]+ $/.test(before) && /^ (has|is|must|does|cannot|may|contains|needs)\b/.test(after);
  return followsName ? before.trimEnd() + after : `${before}this value${after}`;
}

/** One row's message, made to speak for all of its group. */
function causeOf({ message, varies, values }: Group): string {
  const phrase = PHRASES.find(([pattern]) => pattern.test(message));
  if (phrase) return message.replace(...phrase);
  const value = values[0]?.value;
  const general = value ? withoutValue(message, quoted(value)) : message;
  const isScripted = /^The (logic|hook|converter) /.test(message);
  const sentence = (isScripted ? general : (general.split(/(?<=\.) (?=[A-Z][a-z])/)[0] ?? general)).replace(/\.$/, '');
  const cause = sentence.replace(/^(The|This|An?|No|Another|Several) /, (word) => word.toLowerCase());
  return varies && general === message ? `${cause} (and the like)` : cause;
}

/** An import's problems by column and cause, the largest group first. PostgreSQL does the counting. */
export async function summariseProblems(
  session: Session,
  record: ImportRecord,
  { outcome, open = false, limit = 100 }: ProblemQuery = {},
): Promise<Page<ProblemGroupJson>> {
  const outcomes = outcome ? [outcome] : ['failed', 'skipped'];
  const values = [record.id, outcomes, open, columnIndexes(record), limit];
  const { rows } = await session.client.query<Group>(summarySql(session), values);
  const items = rows.map((group) => {
    const { message: _message, varies: _varies, total: _total, ...json } = group;
    return { ...json, cause: group.cause || undefined, summary: `${counted(group.rows, 'row')}: ${causeOf(group)}` };
  });
  return { items, total: rows[0]?.total ?? 0 };
}
