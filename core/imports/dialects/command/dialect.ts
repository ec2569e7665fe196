import { Refusal } from '../../../errors.ts';
import type { Dialect } from '../dialect.ts';
import { afterHeader, headerIn } from '../header.ts';
import { applyCommands } from './apply-commands.ts';
import { demandInserts } from './commands.ts';
import { planFile } from './file-plan.ts';
import { isCommandHeader, readHeadings } from './headings.ts';
import { linkTables } from './links.ts';
import { demandWriteRights, groupByTable } from './tables.ts';

/** Columns named `TABLE!FIELD`, and a command in each row. The import is listed under the table that is written last. */
export const COMMAND: Dialect = {
  recognises: isCommandHeader,
  async survey({ first, records, options, inTransaction }) {
    const header = headerIn(first);
    const { fields, command, skipsBadLookups } = readHeadings(header, options);
    // Unknown columns are for `layOut` to refuse, because a `failed.csv` may yet inherit a mapping for them.
    const model = await inTransaction(async (tx) => {
      const grouped = groupByTable(tx, fields);
      demandWriteRights(tx, grouped);
      try {
        return linkTables(grouped.tables).order.at(-1)?.name ?? '';
      } catch (error) {
        // A misspelt table in the middle is the cause that its author needs to hear of.
        if (error instanceof Refusal) await planFile(tx, header, options);
        throw error;
      }
    });
    if (skipsBadLookups && command !== undefined) await demandInserts(afterHeader(records()), command);
    return { dialect: 'command', model, header };
  },
  rows: afterHeader,
  async layOut(tx, { header }, options) {
    const file = await planFile(tx, header, options);
    return { plans: file.plans, plansFor: () => file.plans, apply: (batch, rows) => applyCommands(batch, file, rows) };
  },
};
