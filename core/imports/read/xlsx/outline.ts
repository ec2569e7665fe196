import { posix } from 'node:path';
import { badFile } from '../../../errors.ts';
import type { Archive } from './archive.ts';
import { damaged } from './refusals.ts';
import { unescaped } from './rich-text.ts';
import { scanOutline } from './xml.ts';

export interface Sheet {
  name: string;
  part: string;
  isVisible: boolean;
}

export interface Outline {
  /** In the order of their tabs, without charts. */
  sheets: Sheet[];
  is1904: boolean;
  stylesPart: string | undefined;
  stringsPart: string | undefined;
}

interface Relationship {
  /** The last word of the type's address, which transitional and strict OOXML share. */
  type: string;
  part: string;
}

async function relationshipsOf(archive: Archive, part: string): Promise<Map<string, Relationship>> {
  const folder = posix.dirname(part);
  const list = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
  const relationships = new Map<string, Relationship>();
  if (!archive.has(list)) return relationships;
  await scanOutline(archive, list, (name, { Id = '', Type = '', Target = '', TargetMode }) => {
    if (name !== 'Relationship' || TargetMode === 'External') return;
    const target = posix.resolve('/', folder, Target.replaceAll('\\', '/')).slice(1);
    relationships.set(Id, { type: posix.basename(Type), part: target });
  });
  return relationships;
}

function partOfType(relationships: Map<string, Relationship>, type: string): string | undefined {
  return relationships.values().find((each) => each.type === type)?.part;
}

/** Undefined if the zip is something else, such as a text document. */
export async function readOutline(archive: Archive): Promise<Outline | undefined> {
  const main = partOfType(await relationshipsOf(archive, ''), 'officeDocument') ?? 'xl/workbook.xml';
  if (!archive.has(main)) return undefined;
  if (main.endsWith('.bin')) throw badFile('The file is a binary workbook (.xlsb). Save it as .xlsx or CSV.');

  const related = await relationshipsOf(archive, main);
  const outline: Outline = {
    sheets: [],
    is1904: false,
    stylesPart: partOfType(related, 'styles'),
    stringsPart: partOfType(related, 'sharedStrings'),
  };
  let isOtherDocument = false;
  await scanOutline(
    archive,
    main,
    (name, attributes, parent) => {
      if (parent === undefined) isOtherDocument = name !== 'workbook';
      if (name === 'workbookPr' && parent === 'workbook') {
        outline.is1904 = attributes.date1904 === '1' || attributes.date1904 === 'true';
      }
      if (name !== 'sheet' || parent !== 'sheets') return;
      const [, id = ''] = Object.entries(attributes).find(([key]) => key.endsWith(':id')) ?? [];
      const { name: title = '', state = 'visible' } = attributes;
      const target = related.get(id);
      // Excel lists a macro module as a hidden sheet that has no part.
      if (!target && state === 'visible') throw damaged(`the sheet "${title}" is missing`);
      if (target?.type !== 'worksheet') return;
      outline.sheets.push({ name: unescaped(title), part: target.part, isVisible: state === 'visible' });
    },
    () => isOtherDocument,
  );
  return isOtherDocument ? undefined : outline;
}
