// Each of antd's icons is a file of its own, because the whole set would be larger than the rest of the console.
const FILES = import.meta.glob<string>(
  '../../node_modules/@ant-design/icons-svg/inline-namespaced-svg/{outlined,filled}/*.svg',
  { eager: true, query: '?no-inline', import: 'default' },
);

/** `outlined/user-add.svg` is UserAddOutlined. */
function nameOf(file: string): string {
  const [theme, name = ''] = file
    .replace(/\.svg$/, '')
    .split('/')
    .slice(-2);
  return `${name}-${theme}`.replace(/(?:^|-)(.)/g, (_, first: string) => first.toUpperCase());
}

export const ICON_FILES = new Map(Object.entries(FILES).map(([file, url]) => [nameOf(file), url]));
