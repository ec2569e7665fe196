import { expect, test } from 'vitest';
import { outcomes } from '../support/client.ts';
import { newTenant } from '../support/tenant.ts';
import { pathOf, verdict } from './definitions.ts';

const list = (to, more) => ({ type: 'DOMAIN_OBJECT_LIST', to, ...more });
const admin = await newTenant({
  Team: { name: 'STRING', players: list('Player', { mappedBy: 'team' }), kits: list('Kit', { mappedBy: 'team' }) },
  Player: { name: 'STRING', team: { type: 'DOMAIN_OBJECT', to: 'Team' }, skills: list('Skill') },
  Kit: { name: 'STRING', team: { type: 'DOMAIN_OBJECT', to: 'Team', nullable: false } },
  Skill: { name: 'STRING', players: list('Player', { mappedBy: 'skills' }) },
  Node: {
    name: 'STRING',
    parent: { type: 'DOMAIN_OBJECT', to: 'Node' },
    children: list('Node', { mappedBy: 'parent' }),
  },
});
const named = (model, ...names) => Promise.all(names.map((name) => admin.create(model, { name })));
const patch = (model, record, values) => admin.request('PATCH', pathOf(model, record), values);
const read = (model, record) => admin.get(pathOf(model, record));
const labels = (references) => references.map(({ label }) => label).sort();

test('a list is replaced as a whole, holds on to its targets and goes with its owner', async () => {
  const [run, kick] = await named('Skill', 'run', 'kick');
  const player = await admin.create('Player', { name: 'p', skills: [run, kick] });
  expect(labels((await patch('Player', player, { name: 'q' })).body.skills)).toEqual(['kick', 'run']);
  expect((await patch('Player', player, { skills: [kick] })).body).toMatchObject({
    version: 2,
    skills: [{ id: kick.id }],
  });
  expect(verdict(await admin.request('DELETE', pathOf('Skill', kick)))).toEqual([409, 'null: referenced']);
  await admin.call('DELETE', pathOf('Player', player));
  expect((await read('Skill', kick)).players).toEqual([]);
});

test('a list mapped by a reference is written from either side', async () => {
  const [a, b] = await named('Player', 'a', 'b');
  const home = await admin.create('Team', { name: 'home', players: [a, b] });
  expect(await read('Player', a)).toMatchObject({ version: 1, team: { label: 'home' } });
  const away = await admin.create('Team', { name: 'away', players: [b] });
  expect(labels((await read('Team', home)).players)).toEqual(['a']);
  await patch('Player', a, { team: away });
  expect(labels((await read('Team', away)).players)).toEqual(['a', 'b']);
  await patch('Team', away, { players: null });
  expect((await read('Player', b)).team).toBeNull();
});

test('a list mapped by a list is written from either side, and keeps the pairs of others', async () => {
  const [pass] = await named('Skill', 'pass');
  const player = await admin.create('Player', { name: 'c', skills: [pass] });
  const head = await admin.create('Skill', { name: 'head', players: [player] });
  expect(labels((await read('Player', player)).skills)).toEqual(['head', 'pass']);
  await patch('Skill', pass, { players: [] });
  expect((await read('Player', player)).skills).toEqual([{ id: head.id, label: 'head' }]);
});

test('a mapped list changes nothing when the other side cannot follow', async () => {
  const [team] = await named('Team', 'kitted');
  await admin.create('Kit', { name: 'shirt', team });
  const before = await read('Team', team);
  expect(verdict(await patch('Team', team, { name: 'bare', kits: [] }))).toEqual([422, 'kits: invalid_record']);
  expect(verdict(await patch('Team', team, { players: [999] }))).toEqual([422, 'players: not_found']);
  expect(await read('Team', team)).toEqual(before);
});

test('a mapped list needs the right to change the other side', async () => {
  const coach = await admin.newUser('coach', { Team: ['GET', 'POST'], Player: ['GET'] });
  const players = await named('Player', 'd');
  expect((await coach.request('POST', '/api/records/Team', { name: 'mine', players })).status).toBe(403);
});

test('rows of a file take a target from each other in order', async () => {
  await named('Player', 'x', 'y');
  const job = await admin.load('Team', 'name(*),players.name[:]\none,[x:y]\ntwo,[y]\none,[x:y]\n');
  expect(await admin.by('Player', 'name')).toMatchObject({
    x: { team: { label: 'one' } },
    y: { team: { label: 'one' } },
  });
  expect(outcomes(job)).toEqual({ created: 2, updated: 1 });
});

test('a file can set both sides of a model that refers to itself', async () => {
  await named('Node', 'leaf', 'root');
  const job = await admin.load('Node', 'name(*),children.name[:]\nroot,[leaf]\nleaf,[twig]\ntwig,[]\ntop,[root]\n');
  expect(outcomes(job)).toEqual({ created: 2, updated: 2 });
  expect(await admin.by('Node', 'name')).toMatchObject({
    root: { parent: { label: 'top' } },
    leaf: { parent: { label: 'root' } },
    twig: { parent: { label: 'leaf' } },
  });
});

test('a record that joins its own list is answered as it was stored', async () => {
  const [node] = await named('Node', 'loop');
  const { body } = await patch('Node', node, { children: [node] });
  expect(body.parent).toEqual({ id: node.id, label: 'loop' });
  expect(body).toEqual(await read('Node', node));
});
