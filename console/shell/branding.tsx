import { useQuery } from '@tanstack/react-query';
import { useEffect } from 'react';
import { useSearchParams } from 'react-router';
import { api, withQuery } from '../http/api.ts';
import { stored, token } from '../http/stored.ts';
import icon from './icon.svg';

/** The active DynamicTheme. Its images are addresses that need no login. */
type Theme = Record<'title' | 'css' | 'logo' | 'squareLogo' | 'favicon' | 'backgroundImage', string | null>;

/** The tenant that was last named on the login page of this browser. */
export const lastTenant = stored('millrace.tenant');

/** Whose login page it is, on a server with several tenants. */
export function useNamedTenant(): string | null {
  const last = lastTenant.useValue();
  return useSearchParams()[0].get('tenant') ?? last;
}

export function useBranding() {
  const tenant = useNamedTenant();
  const url = token.useValue() ? '/api/theme' : withQuery('/api/public/theme', { tenant });
  const { data, isPending } = useQuery({
    queryKey: [url],
    queryFn: ({ signal }) => api.get<Theme>(url, signal),
    // Every view has a title, and need not ask again.
    staleTime: 60_000,
  });
  return { ...data, isPending, title: data?.title ?? 'Millrace', squareLogo: data?.squareLogo ?? icon };
}

export function TabTitle({ of }: { of: string }) {
  return <title>{`${of} · ${useBranding().title}`}</title>;
}

/** The style element gets the page's nonce like any other, and the policy still keeps its CSS from reaching other sites. */
export function ThemeStyle() {
  const { css, favicon } = useBranding();
  useEffect(() => {
    document.querySelector('link[rel=icon]')?.setAttribute('href', favicon ?? icon);
  }, [favicon]);
  return css ? <style>{css}</style> : null;
}

/** The wide logo stands for the square one and the title, where there is room. */
export function Brand({ isWide }: { isWide: boolean }) {
  const { isPending, title, logo, squareLogo } = useBranding();
  if (logo && isWide) return <img src={logo} alt={title} className="wide-logo" />;
  return (
    <>
      <img src={squareLogo} alt="" width={26} height={26} className={isPending ? 'not-yet' : undefined} />
      <span className={isPending ? 'not-yet' : undefined}>{title}</span>
    </>
  );
}
