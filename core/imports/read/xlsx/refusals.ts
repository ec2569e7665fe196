import { badFile, type Refusal } from '../../../errors.ts';
import { type Limits, settingOf } from '../../../limits.ts';
import { counted } from '../../../values/wording.ts';

export function damaged(cause: string): Refusal {
  return badFile(
    `The workbook is damaged or incomplete (${cause.slice(0, 200)}). Save it again as .xlsx or CSV, and upload that.`,
  );
}

export function cellTooLong(what: string, limits: Limits): Refusal {
  return badFile(
    `${what} is longer than the limit of ${counted(limits.cellBytes, 'byte')}. Shorten it, or raise ${settingOf('cellBytes')}.`,
  );
}
