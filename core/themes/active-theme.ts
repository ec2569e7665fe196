import { type Session, tableIn } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import { THEME, THEME_IMAGES, type ThemeImage } from './theme-model.ts';

export interface Theme extends Record<ThemeImage, number | null> {
  title: string | null;
  css: string | null;
}

/** That of the nearest organization at or above this one, else the tenant's. Among equals it is the newest. */
export async function activeTheme(session: Session, organization: number | null): Promise<Theme | undefined> {
  const { rows } = await session.client.query<Theme>(
    `with recursive above(id, distance) as (
       select $1::bigint, 0
       union all select o.parent, distance + 1 from ${tableIn(session, 'Organization')} o join above using (id)
     )
     select t.* from ${tableIn(session, THEME.name)} t left join above on above.id = nullif(t.organization, $2)
     where t.active and (above.id is not null or coalesce(t.organization, $2) = $2)
     order by distance, t.id desc limit 1`,
    [organization, session.tenant.rootOrganization],
  );
  return rows[0];
}

export async function isThemeImage(session: Session, file: number): Promise<boolean> {
  const columns = THEME_IMAGES.map((image) => `"${image}"`).join(', ');
  const query = `select count(*) from ${tableIn(session, THEME.name)} where active and $1 in (${columns})`;
  return (await queryCount(session, query, [file])) > 0;
}
