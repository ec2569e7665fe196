import { badFile } from '../../../errors.ts';
import { ID_FIELD } from '../../../models/audit-fields.ts';
import type { Field, Model } from '../../../models/model.ts';
import type { Heading } from './headings.ts';
import { fieldOfHeading } from './tables.ts';

/** The reference that ties a row's record in one table to its record in another. */
export interface Link {
  child: Model;
  field: Field;
  parent: Model;
}

export function isUnique(model: Model, fields: Field[]): boolean {
  return (
    fields.some((field) => field === ID_FIELD || field.unique) ||
    model.uniqueKeys.some((key) => key.every((field) => fields.includes(field)))
  );
}

function referencesBetween(a: Model, b: Model): Link[] {
  const from = (child: Model, parent: Model) =>
    child.fields
      .filter(({ target, list }) => target === parent.name && !list)
      .map((field) => ({ child, field, parent }));
  return [...from(a, b), ...from(b, a)];
}

function names(links: Link[]): string {
  return links.map(({ child, field }) => `${child.name}.${field.name}`).join(' and ');
}

/** The tables with parents first, and their links. A reference that has a column of its own is no link. */
export function linkTables(tables: Map<Model, Heading[]>): { order: Model[]; links: Link[] } {
  const models = [...tables.keys()].sort((a, b) => (a.name < b.name ? -1 : 1));
  const pairs = models.flatMap((a, index) => models.slice(index + 1).map((b) => referencesBetween(a, b)));
  const hasColumn = ({ child, field }: Link) =>
    tables.get(child)?.some((each) => fieldOfHeading(child, each) === field);
  const links = pairs.flatMap((references) => {
    const free = references.filter((link) => !hasColumn(link));
    if (free.length <= 1) return free;
    throw badFile(
      `The tables could be linked in several ways: by ${names(free)}. Give all but one of these a column of its own, or import each table from its own file.`,
    );
  });

  const reached = new Set(models.slice(0, 1));
  for (const model of reached)
    for (const { child, parent } of links) if (child === model || parent === model) reached.add(child).add(parent);
  const apart = models.find((model) => !reached.has(model));
  if (apart) {
    const taken = pairs.flat().filter(({ child, parent }) => reached.has(child) !== reached.has(parent));
    const why =
      taken.length > 0
        ? `a column already fills ${names(taken)}. Remove that column`
        : 'neither has a reference to the other. Add the table between them';
    throw badFile(
      `${models[0]?.name} and ${apart.name} cannot be linked: ${why}, or import each table from its own file.`,
    );
  }
  return { order: parentsFirst(models, links), links };
}

function parentsFirst(models: Model[], links: Link[]): Model[] {
  const order: Model[] = [];
  while (order.length < models.length) {
    const open = links.filter(({ parent }) => !order.includes(parent));
    const next = models.find((model) => !order.includes(model) && !open.some(({ child }) => child === model));
    if (!next)
      throw badFile(
        `No table can be written first, because ${names(open)} form a cycle. Give one of these a column of its own.`,
      );
    order.push(next);
  }
  return order;
}
