export interface DayOrder {
  /** The order of slash dates with the year last. Dashes and dots are day-first. */
  dayFirst?: boolean;
  /** A separator with which the month comes first all the same. */
  monthFirstWith?: string;
}

const YEAR_FIRST = /^yyyy([-/.]?)mm?\1dd?/i;
const DAY_FIRST = /^dd?(?:([-/.])m{1,4}\1| m{3,4} )yyyy/i;
const MONTH_FIRST = /^mm?([-/.])dd?\1yyyy/i;
const TIME = /^(?:(?: |T|'T')[Hh][HhmMsSaAXxZz:.' ]*)?$/;

/**
 * What a pattern such as `dd/MM/yyyy` says about the order of day and month. Nothing else about a date is ever in doubt,
 * so a year-first pattern says nothing. Undefined for a pattern whose dates cannot be read.
 */
export function dayOrderIn(pattern: string): DayOrder | undefined {
  const match = (day: RegExp) => {
    const found = day.exec(pattern);
    return found && TIME.test(pattern.slice(found[0].length)) ? found : undefined;
  };
  if (match(YEAR_FIRST)) return {};
  if (match(DAY_FIRST)) return { dayFirst: true };
  const separator = match(MONTH_FIRST)?.[1];
  return separator ? { dayFirst: false, monthFirstWith: separator } : undefined;
}
