/** The route of a record. */
export function pathOf(model, { id }) {
  return `/api/records/${model}/${id}`;
}

/** The route of the record that defines `Model` or `Model.field`. */
export async function definitionPath(admin, name) {
  const [model, field] = name.split('.');
  if (!field) return pathOf('DomainClass', (await admin.by('DomainClass', 'shortName'))[model]);
  const fields = await admin.records('DomainClassField');
  return pathOf(
    'DomainClassField',
    fields.find((each) => each.domainClass.label === model && each.name === field),
  );
}

/** The PostgreSQL type of each of a table's columns. */
export async function columnTypes(admin, table) {
  const columns = await admin.sql(`
    select attname, format_type(atttypid, atttypmod) || case when attnotnull then ' not null' else '' end as type
    from pg_attribute where attrelid = to_regclass('"${table}"') and attnum > 0 and not attisdropped`);
  return Object.fromEntries(columns.map(({ attname, type }) => [attname, type]));
}

/** An answer's status, then the column and code of each of its problems. */
export function verdict({ status, body }) {
  return [status, ...(body.problems ?? []).map(({ column, code }) => `${column}: ${code}`)];
}
