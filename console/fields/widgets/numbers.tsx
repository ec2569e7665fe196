// Numbers stay text all the way, so that no digit passes through a float. Intl formats a string exactly.
import { Input } from 'antd';
import type { Field } from '../../http/models.ts';
import { attributesOf, type Control, type Shown } from '../control.ts';
import { textSetting } from '../settings.ts';
import { useDraft } from '../use-draft.ts';
import { optionLabel, textOf } from '../values.ts';
import { asTyped } from './plain.tsx';

const DECIMAL = /^([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d{1,3}))?$/i;

/** The number times ten to the power of `places`, without an exponent. Nothing where the text is no number. */
function shifted(text: string, places: number): string | undefined {
  const [, sign, whole = '', fraction = '', exponent = 0] = DECIMAL.exec(text.trim()) ?? [];
  if (sign === undefined) return undefined;
  const point = whole.length + places + Number(exponent);
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const [before, after] = [digits.slice(0, Math.max(0, point)), digits.slice(Math.max(0, point))];
  return `${sign}${before.replace(/^0+/, '') || '0'}${after && `.${after}`}`;
}

/** With separators, and with every decimal that it has. */
export function grouped(text: string, fewestDecimals = 0, style?: Intl.NumberFormatOptions): string {
  const plain = shifted(text, 0);
  if (plain === undefined || plain.length > 100) return text;
  const decimals = Math.max(fewestDecimals, plain.split('.')[1]?.length ?? 0);
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return new Intl.NumberFormat('en', { ...style, ...digits }).format(plain as `${number}`);
}

function currencyOf(field: Field): Intl.NumberFormatOptions | undefined {
  const currency = textSetting(field, 'currency') ?? '';
  return /^[a-z]{3}$/i.test(currency) ? { style: 'currency', currency } : undefined;
}

/** A field of whole numbers cannot hold a fraction, so it holds the percentage itself. */
const percentPlaces = ({ type }: Field) => (type === 'INTEGER' || type === 'LONG' ? 0 : 2);

function asMoney(text: string, field: Field): string {
  const style = currencyOf(field);
  return grouped(text, style ? new Intl.NumberFormat('en', style).resolvedOptions().minimumFractionDigits : 2, style);
}

export const asPercentage = (text: string, field: Field) => `${grouped(shifted(text, percentPlaces(field)) ?? text)}%`;

export function GroupedValue({ field, value, format }: Shown & { format?: typeof asMoney }) {
  const text = textOf(value);
  const label = optionLabel(field, text);
  if (label !== text || !DECIMAL.test(text)) return label;
  return <span className="number">{format?.(text, field) ?? grouped(text)}</span>;
}

export const CurrencyValue = (shown: Shown) => <GroupedValue {...shown} format={asMoney} />;
export const PercentValue = (shown: Shown) => <GroupedValue {...shown} format={asPercentage} />;

export function NumberInput(control: Control) {
  return <Input {...asTyped(control)} className="short-input" inputMode="decimal" />;
}

export function CurrencyInput(control: Control) {
  const code = currencyOf(control.field)?.currency?.toUpperCase();
  return <Input {...asTyped(control)} className="short-input" inputMode="decimal" suffix={code} />;
}

export function PercentInput(control: Control) {
  const places = percentPlaces(control.field);
  const [text, change] = useDraft(
    textOf(control.value),
    (stored) => shifted(stored, places) ?? stored.replace(/%$/, ''),
    // The server refuses what ends in %. Without the sign it might read "12,5" as 1,250%.
    (typed) => typed.trim() && (shifted(typed.replace(/%\s*$/, ''), -places) ?? `${typed}%`),
  );
  return (
    <Input
      {...attributesOf(control)}
      className="short-input"
      inputMode="decimal"
      suffix="%"
      value={text}
      onChange={({ target }) => control.onChange?.(change(target.value))}
    />
  );
}
