/** A header taken apart: `lines.name[:](*)` has the path `lines.name`, the separator `:` and is a key. */
export interface ColumnSpec {
  path: string;
  key: boolean;
  fromFile: boolean;
  dynamic: boolean;
  separator?: string;
}

/** A Chinese or Japanese keyboard gives the full-width forms. */
const SUFFIX = /(?:[(（]([*#Ff＊＃Ｆｆ])[)）]|[[［]([^[\]［］\p{L}\p{N}]{0,3})[\]］])$/u;

export function parseColumnSpec(text: string): ColumnSpec {
  const spec: ColumnSpec = { path: text.trim(), key: false, fromFile: false, dynamic: false };
  for (let suffix = SUFFIX.exec(spec.path); suffix; suffix = SUFFIX.exec(spec.path)) {
    const [mark, separator] = [suffix[1]?.normalize('NFKC'), suffix[2]];
    if (mark === '*') spec.key = true;
    else if (mark === '#') spec.dynamic = true;
    else if (mark) spec.fromFile = true;
    else spec.separator = separator || ',';
    spec.path = spec.path.slice(0, suffix.index).trimEnd();
  }
  return spec;
}
