import { readFile } from 'node:fs/promises';
import type { TenantSpec } from '../access/tenants.ts';
import { badFile, Refusal } from '../errors.ts';
import { firstOf, headerIn } from '../imports/dialects/header.ts';
import { parseColumnSpec } from '../imports/plan/column-spec.ts';
import { detectFormat, readRecords } from '../imports/read/file-format.ts';
import { sourceOf } from '../imports/read/records.ts';
import { limitsFrom } from '../limits.ts';
import { log } from '../log.ts';
import { looseName } from '../models/spelling.ts';
import { readBoolean } from '../values/booleans.ts';
import { isTimeZone } from '../values/time-zones.ts';
import { quoted, Unreadable } from '../values/unreadable.ts';

export const TENANT_LIST = 'Organization.csv';

/** It names a folder, and is part of workflow ids. */
const TENANT_NAME = /^[\p{L}\p{N}][\p{L}\p{N} ._-]{0,62}$/u;

const COLUMNS = ['tenant', 'subDomain', 'name', 'parent.name', 'timeZone', 'customiseEnable'].map(looseName);

function columnName(header: string): string {
  return looseName(parseColumnSpec(header).path);
}

function tenantIn(cell: (column: string) => string | undefined): TenantSpec {
  const name = cell('tenant') ?? cell('subDomain') ?? cell('name') ?? '';
  if (!TENANT_NAME.test(name)) throw badFile(`${quoted(name)} cannot name a tenant. Use letters, digits, "_" and "-".`);
  if (cell('parent.name')) {
    throw badFile(`This file lists tenants, which have no parent. Move the row to ${name}/${TENANT_LIST}.`);
  }
  const timeZone = cell('timeZone');
  if (timeZone && !isTimeZone(timeZone)) throw badFile(`${quoted(timeZone)} is not a time zone such as Europe/Berlin.`);
  const customiseEnable = readBoolean(cell('customiseEnable') ?? 'Y');
  if (customiseEnable instanceof Unreadable) throw badFile(customiseEnable.message);
  const organization = { name: cell('name') ?? name, customiseEnable, tenant: name, subDomain: cell('subDomain') };
  return { name, timeZone, organization };
}

/** The tenants that an environment's `Organization.csv` lists. */
export async function readTenantList(path: string): Promise<TenantSpec[]> {
  let place = path;
  try {
    const source = sourceOf(await readFile(path));
    const limits = limitsFrom({});
    const countMatches = (cells: string[]) => cells.filter((cell) => COLUMNS.includes(columnName(cell))).length;
    const { format, warnings } = await detectFormat(source, { options: {}, limits, countMatches });
    for (const warning of warnings) log.warn(`${path}: ${warning}`);
    const [first, ...rows] = (await Array.fromAsync(readRecords(source, format, limits))).flat();
    const header = headerIn(firstOf([first])).map(columnName);
    return rows.map(({ cells, line, fault }) => {
      place = `${path}, line ${line}`;
      if (fault) throw badFile(fault);
      return tenantIn((column) => {
        const text = cells[header.indexOf(looseName(column))]?.trim();
        return text && text !== 'NULL' ? text : undefined;
      });
    });
  } catch (error) {
    throw error instanceof Refusal ? badFile(`${place}: ${error.message}`) : error;
  }
}
