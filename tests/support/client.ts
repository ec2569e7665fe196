import { stringify } from 'csv-stringify/sync';

// The benchmark and the long fault runs use this client too. They have no shared server, and must not pay for the check.
const conformance = process.env.VITEST && (await import('../api/conformance.ts'));

/** The outcome counts that are not zero. */
export function outcomes({ counts: { total, ...counts } }) {
  return Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0));
}

/**
 * Seed files for `{ Model: { field: 'TYPE' | { type, to, default, options, nullable, editable, label, ...extInfo } } }`.
 * A model's first field labels its records, and its `$` entry is the rest of its extInfo.
 */
export function modelFiles(models) {
  const classes = [['shortName(*)', 'extInfo']];
  const fields = [
    'domainClass.shortName(*),name(*),label,dataType,referenceDomain.shortName,nullable,editable,defaultValue,options,extInfo'.split(
      ',',
    ),
  ];
  for (const [model, { $, ...specs }] of Object.entries(models)) {
    classes.push([model, JSON.stringify({ labelField: Object.keys(specs)[0], ...$ })]);
    for (const [name, spec] of Object.entries(specs)) {
      const {
        type,
        label,
        to,
        nullable,
        editable,
        default: byDefault,
        options,
        ...info
      } = typeof spec === 'string' ? { type: spec } : spec;
      const settings = [nullable, editable, byDefault].map((value) => value?.toString());
      fields.push([model, name, label, type, to, ...settings, JSON.stringify(options), JSON.stringify(info)]);
    }
  }
  return { 'DomainClass.csv': stringify(classes), 'DomainClassField.csv': stringify(fields) };
}

/** Talks to a server as any outside program would. In a test, it throws on an answer that the OpenAPI document does not allow. */
export class Client {
  constructor(url, token) {
    this.url = url;
    this.token = token;
  }

  static async logIn(url, credentials) {
    return new Client(url, (await new Client(url).post('/api/login', credentials)).token);
  }

  /** A plain object goes as JSON, and anything else as it is. */
  async request(method, path, body, headers = {}) {
    const isJson = body?.constructor === Object;
    const response = await fetch(this.url + path, {
      method,
      body: isJson ? JSON.stringify(body) : body,
      headers: {
        ...(this.token && { Authorization: `Bearer ${this.token}` }),
        ...(isJson && { 'Content-Type': 'application/json' }),
        ...headers,
      },
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const text = bytes.toString();
    const parsed = response.headers.get('Content-Type')?.includes('json') ? JSON.parse(text) : text;
    const answer = { status: response.status, headers: response.headers, body: parsed, bytes };
    if (conformance) conformance.demandConformance(method, path, answer);
    return answer;
  }

  /** Like `request`, but returns the body and throws on an error. */
  async call(method, path, body, headers) {
    const answer = await this.request(method, path, body, headers);
    if (answer.status >= 300)
      throw new Error(`${method} ${path} answered ${answer.status}: ${JSON.stringify(answer.body)}`);
    return answer.body;
  }

  get(path) {
    return this.call('GET', path);
  }

  post(path, body) {
    return this.call('POST', path, body);
  }

  create(model, values) {
    return this.post(`/api/records/${model}`, values);
  }

  submit(model, file, options = {}) {
    const query = Object.entries({ model, ...options }).map(([name, value]) => [
      name,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]);
    return this.post(`/api/imports?${new URLSearchParams(query)}`, file);
  }

  async ended({ id }) {
    for (;;) {
      const job = await this.get(`/api/imports/${id}?wait=30`);
      if (job.finishedAt) return job;
    }
  }

  async load(model, file, options) {
    return this.ended(await this.submit(model, file, options));
  }

  /** Loads a file that is only there to set the scene. */
  async mustLoad(model, file, options) {
    const job = await this.load(model, file, options);
    if (job.status === 'SUCCESS') return job;
    throw new Error(`${model} did not load: ${job.error ?? JSON.stringify(await this.rows(job))}`);
  }

  async retry({ id }, edits) {
    return this.ended(await this.post(`/api/imports/${id}/retry`, { edits }));
  }

  async commit({ id }) {
    return this.ended(await this.post(`/api/imports/${id}/commit`));
  }

  async undo({ id }) {
    return this.ended(await this.post(`/api/imports/${id}/undo`));
  }

  async #all(path) {
    const items = [];
    for (;;) {
      const page = await this.get(`${path}limit=1000&offset=${items.length}`);
      items.push(...page.items);
      if (page.items.length < 1000) return items;
    }
  }

  rows({ id }, outcome) {
    return this.#all(`/api/imports/${id}/rows?${outcome ? `outcome=${outcome}&` : ''}`);
  }

  records(model) {
    return this.#all(`/api/records/${model}?`);
  }

  async count(model) {
    return (await this.get(`/api/records/${model}?limit=0`)).total;
  }

  /** A model's records by one of their fields. */
  async by(model, field) {
    return Object.fromEntries((await this.records(model)).map((record) => [record[field], record]));
  }

  async define(models) {
    const files = modelFiles(models);
    await this.mustLoad('DomainClass', files['DomainClass.csv']);
    await this.mustLoad('DomainClassField', files['DomainClassField.csv']);
  }
}
