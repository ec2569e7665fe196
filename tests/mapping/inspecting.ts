export function inspectPath(options) {
  const query = Object.entries(options).map(([name, value]) => [
    name,
    typeof value === 'string' ? value : JSON.stringify(value),
  ]);
  return `/api/imports/inspect?${new URLSearchParams(query)}`;
}

export function inspect(client, model, file, options = {}) {
  return client.post(inspectPath({ model, ...options }), file);
}

/** Each column as `header > column match`. */
export function proposals({ columns }) {
  return columns.map(({ header, column, match }) => `${header} > ${column} ${match}`);
}

let made = 0;

/** The name of a new logic. */
export async function converter(admin, code, more = {}) {
  return (await admin.create('DynamicLogic', { name: `converter ${++made}`, code, ...more })).name;
}
