import { rmSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { submitSeedFolder } from '../../core/seeds/submit-package.ts';
import { awaitPackage } from '../../core/seeds/watch-package.ts';
import { outcomes } from '../support/client.ts';
import { scratchFolder } from '../support/process.ts';
import { core, newTenant } from '../support/tenant.ts';

const MODELS = {
  Clause: { name: 'STRING' },
  Lease: {
    name: 'STRING',
    start: 'LOCAL_DATE',
    owner: { type: 'DOMAIN_OBJECT', to: 'Organization' },
    state: { type: 'ENUM', options: [{ value: 'SIGNED', label: 'In force' }] },
    scan: 'FILE',
    clauses: { type: 'DOMAIN_OBJECT_LIST', to: 'Clause' },
  },
};

const FILES = {
  'DynamicFieldDefinition.csv': `name(*),fieldType,optionsJson\nuses,STRING,"[""Office"",""Cold store""]"\nrent,BIG_DECIMAL,\nlisted,BOOLEAN,\n`,
  'DynamicFieldInstance.csv':
    'dynamicField.name(*),objectType.shortName(*),label,multiple\nuses,Lease,Uses,Y\nrent,Lease,Yearly Rent,N\nlisted,Lease,Is Listed,N\n',
  'Role.csv': 'name(*)\nLANDLORD\n',
  'DynamicAction.csv': 'name(*),async,enableRoles,coreLogic.name\nRenew,Y,ROLE_LANDLORD,Renew\n',
  'DynamicLogic.csv': 'name(*),code\nRenew,return 1\n',
  'Clause.csv': 'name(*)\nrepairs\nparking\n',
  'Lease.csv': String.raw`name(*),start,owner.name(*),state,Uses(#),Yearly Rent(#),Is Listed(#),scan,clauses.name[:],DELETE_FLAG
Mill,2024-02-01 00:00:00,$ROOT_ORG$,In force,"[\"Office\",\"Cold store\"]",18000.50,Yes,scans\mill.txt,"[repairs:parking]",N
Barn,2019-02-01 00:00:00,$ROOT_ORG$,In force,"[\"Office\"]",900,No,scans\barn.txt,"[repairs]",Y
`,
};

test('one file has keys, lookups, dynamic fields, an attachment, a list and a delete', async () => {
  const admin = await newTenant(MODELS);
  await admin.create('Lease', { name: 'Barn', owner: admin.tenant.rootOrganization });
  const inTenant = Object.entries(FILES).map(([name, text]) => [`development/${admin.tenant.name}/${name}`, text]);
  const folder = scratchFolder({ ...Object.fromEntries(inTenant), 'scans/mill.txt': 'signed' });
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const id = await submitSeedFolder(core, admin.tenant, folder, 'development');
  await awaitPackage(core, admin.tenant, id, AbortSignal.timeout(100_000));

  const { items: imports } = await admin.get('/api/imports');
  expect(outcomes(imports[0])).toEqual({ created: 1, deleted: 1 });
  // Roles load before what names them, or the action would be warned about.
  expect(imports.filter(({ warned }) => warned > 0)).toEqual([]);
  expect((await admin.by('DynamicAction', 'name')).Renew.enableAsync).toBe(true);
  const leases = await admin.records('Lease');
  expect(leases).toMatchObject([
    {
      name: 'Mill',
      start: '2024-02-01',
      state: 'SIGNED',
      df_uses: ['Office', 'Cold store'],
      df_rent: '18000.5',
      df_listed: true,
      clauses: [{ label: 'repairs' }, { label: 'parking' }],
    },
  ]);
  expect(await admin.get(`/api/files/${leases[0].scan.id}`)).toBe('signed');
});
