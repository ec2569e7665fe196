import { expect, test } from 'vitest';
import { composeServices, EXAMPLE } from './compose-file.ts';

const PASSWORDS = Object.keys(EXAMPLE).filter((name) => name.endsWith('_PASSWORD'));
const filled = { ...EXAMPLE, ...Object.fromEntries(PASSWORDS.map((name) => [name, 'given'])) };
const services = composeServices(filled);

test('no password has a default, in the file or in the example', () => {
  expect(PASSWORDS).toHaveLength(4);
  for (const name of PASSWORDS) expect(() => composeServices({ ...filled, [name]: EXAMPLE[name] })).toThrow(name);
  const settings = Object.values(services).flatMap(({ environment }) => Object.entries(environment));
  const secrets = settings.filter(([name]) => /(PASSWORD|PWD|AUTH)$/.test(name));
  expect(new Set(secrets.map(([, value]) => value))).toEqual(new Set(['given']));
});

test("only the API and Temporal's UI are published, on loopback", () => {
  const published = Object.entries(services).flatMap(([name, { ports = [] }]) =>
    ports.map((port) => `${name} ${port}`),
  );
  expect(published).toEqual(['api 127.0.0.1:3000:3000', 'temporal-ui 127.0.0.1:8233:8080']);
});

test('each service has a health check, or is awaited to its end', () => {
  const awaited = Object.values(services)
    .flatMap(({ depends_on = {} }) => Object.entries(depends_on))
    .flatMap(([name, { condition }]) => (condition === 'service_completed_successfully' ? name : []));
  expect(new Set(awaited)).toEqual(new Set(Object.keys(services).filter((name) => !services[name].healthcheck)));
});

test('PostgreSQL has the connections for eight workers, and ten to spare', () => {
  const [, most] = /max_connections=(\d+)/.exec(services.postgres.command.join(' '));
  const poolOf = (role) => services[role].environment.MILLRACE_DATABASE_CONNECTIONS;
  expect(poolOf('api') + 8 * poolOf('worker') + 10).toBeLessThanOrEqual(Number(most));
});
