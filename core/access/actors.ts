import { type Session, tableIn } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import { type Actor, systemActor } from '../records/actor.ts';
import { ADMIN_ROLES } from '../records/admin-written.ts';
import { grantsOf, type ModelName, type RequestMap } from './request-maps.ts';

interface Account {
  username: string;
  enabled: boolean;
  accountLocked: boolean;
  accountExpired: boolean;
  roles: string[];
  groups: string[];
  groupIds: number[];
  organization: Actor['organization'];
  lineage: number[];
  scope: number[];
  maps: RequestMap[] | null;
  models: ModelName[];
}

function whyBarred({ enabled, accountLocked, accountExpired }: Account): string | undefined {
  if (!enabled) return 'disabled';
  if (accountLocked) return 'locked';
  return accountExpired ? 'expired' : undefined;
}

/** A user with the rights they have at this moment, or Millrace itself where there is no user. */
export async function loadActor(session: Session, userId: number | null): Promise<Actor> {
  if (userId === null) return systemActor(session.tenant);
  const table = (name: string) => tableIn(session, name);
  const { rows } = await session.client.query<Account>(
    `select username, enabled, "accountLocked", "accountExpired",
       array(
         select distinct r.authority from ${table('UserGroup')} ug
         join ${table('GroupRole')} gr using ("group") join ${table('Role')} r on r.id = gr.role
         where ug."user" = u.id order by 1
       ) as roles,
       array(
         select g.name from ${table('UserGroup')} ug join ${table('Group')} g on g.id = ug."group"
         where ug."user" = u.id order by 1
       ) as groups,
       to_json(array(select "group" from ${table('UserGroup')} where "user" = u.id)) as "groupIds",
       (select json_build_object('id', id, 'name', name) from ${table('Organization')} where id = u.organization) as organization,
       to_json(array(
         with recursive above(id) as (
           select u.organization union select o.parent from ${table('Organization')} o join above using (id)
         ) select id from above where id is not null
       )) as lineage,
       to_json(array(
         with recursive below(id) as (
           select u.organization
           union select o.id from ${table('Organization')} o join below on o.parent = below.id where u."canAccessSubsidiaryData"
         ) select id from below where id is not null
       )) as scope,
       (select json_agg(m) from (select "httpMethod", url, "configAttribute" from ${table('RequestMap')}) m) as maps,
       (select json_agg(c) from (select "shortName" as name, "isSystem" as "builtIn" from ${table('DomainClass')}) c) as models
     from ${table('User')} u where id = $1`,
    [userId],
  );
  const [account] = rows;
  if (!account) throw new Refusal('unauthenticated', 'account_deleted', 'This account no longer exists.');
  const barred = whyBarred(account);
  if (barred)
    throw new Refusal('unauthenticated', `account_${barred}`, `This account is ${barred}. Ask an administrator.`);

  const grants = grantsOf(account.roles, account.maps ?? [], account.models);
  const admin = account.roles.some((role) => ADMIN_ROLES.includes(role));
  const { username, roles, groups, groupIds, organization, lineage } = account;
  const scope = admin ? undefined : account.scope;
  return {
    tenant: session.tenant,
    userId,
    username,
    admin,
    grants,
    roles,
    groups,
    groupIds,
    organization,
    lineage,
    scope,
  };
}
