import { App, ConfigProvider, type ThemeConfig, theme } from 'antd';
import { type ReactNode, useSyncExternalStore } from 'react';
import { stored } from '../http/stored.ts';

/** `light` or `dark`. Without it, the system decides. */
export const chosenScheme = stored('millrace.scheme');

const prefersDark = matchMedia('(prefers-color-scheme: dark)');

function onPreference(listener: () => void) {
  prefersDark.addEventListener('change', listener);
  return () => prefersDark.removeEventListener('change', listener);
}

export function useIsDark(): boolean {
  const preferred = useSyncExternalStore(onPreference, () => prefersDark.matches);
  return (chosenScheme.useValue() ?? (preferred ? 'dark' : 'light')) === 'dark';
}

/** antd's own secondary text and error colours have too little contrast. */
function themeOf(isDark: boolean): ThemeConfig {
  const [accent, quiet, error] = isDark ? ['#5cc3d9', '#a9b0b4', '#ff8f87'] : ['#0b6a80', '#5b6468', '#bf261d'];
  const colours = {
    colorPrimary: accent,
    colorInfo: accent,
    colorLink: accent,
    colorLinkHover: isDark ? '#8ed6e6' : '#074656',
    colorError: error,
  };
  return {
    algorithm: isDark ? theme.darkAlgorithm : theme.defaultAlgorithm,
    token: {
      ...colours,
      ...{ colorTextDescription: quiet, colorTextTertiary: quiet, colorTextPlaceholder: quiet },
      ...(!isDark && {
        colorPrimaryBg: '#e6f3f6',
        colorPrimaryBgHover: '#d3eaef',
        colorInfoBg: '#e6f3f6',
        colorInfoBorder: '#b3d7df',
      }),
      colorBgLayout: isDark ? '#0c0e0f' : '#f4f6f7',
      motion: !matchMedia('(prefers-reduced-motion: reduce)').matches,
    },
    components: {
      Button: isDark ? { primaryColor: '#04222a', dangerColor: '#2a0604' } : {},
      Menu: isDark ? { itemSelectedColor: '#b5e5f0' } : {},
      Empty: { colorTextDescription: quiet },
    },
  };
}

export function Themed({ children }: { children: ReactNode }) {
  const isDark = useIsDark();
  document.documentElement.dataset.scheme = isDark ? 'dark' : 'light';
  return (
    <ConfigProvider theme={themeOf(isDark)} wave={{ disabled: true }}>
      <App>{children}</App>
    </ConfigProvider>
  );
}
