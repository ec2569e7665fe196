import { test } from 'vitest';
import { newTenant, server } from '../support/tenant.ts';
import { browserForFile, expectSound, shows } from './pages.ts';

const [open, admin] = [await browserForFile(), await newTenant()];

test('login', async () => {
  await expectSound(await open(server, '/'), 'login');
  const page = await open(admin, '/x');
  await shows(page, 'no page at');
  await expectSound(page, 'missing');
});
