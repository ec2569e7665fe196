import { useQuery } from '@tanstack/react-query';

/** The address of each icon by its antd name, such as `SendOutlined`. Nothing while they load. */
export function useIconFiles(): ReadonlyMap<string, string> | undefined {
  return useQuery({
    queryKey: ['icons'],
    queryFn: async () => (await import('./icon-files.ts')).ICON_FILES,
    staleTime: 'static',
  }).data;
}

/** A two-tone icon is drawn in outline, and an unknown one as a bolt. */
export function NamedIcon({ name, className = '' }: { name: string | null | undefined; className?: string }) {
  const files = useIconFiles();
  const file = files?.get(name?.replace(/TwoTone$/, 'Outlined') ?? '') ?? files?.get('ThunderboltOutlined');
  const style = file ? { maskImage: `url("${file}")` } : { visibility: 'hidden' as const };
  return <span aria-hidden className={`anticon named-icon ${className}`} style={style} />;
}
