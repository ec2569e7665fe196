import { Decimal } from 'decimal.js';

export type DecimalSettings = Readonly<Record<string, unknown>>;

const NEVER = 9e15;
Decimal.set({ precision: 50, rounding: Decimal.ROUND_HALF_UP, toExpNeg: -NEVER, toExpPos: NEVER });

// The library sets this on each new number. Defining a property behind a frozen prototype costs more than most sums.
Object.defineProperty(Decimal.prototype, 'constructor', {
  get: () => Decimal,
  set(value) {
    if (value === Decimal) return;
    Object.defineProperty(this, 'constructor', { value, writable: true, enumerable: true, configurable: true });
  },
});
Decimal.prototype.toJSON = function (this: Decimal) {
  if (!this.isFinite()) throw new TypeError(`A Decimal is ${this}, which is not a usable number.`);
  return this.toFixed();
};

const NAMES = ['precision', 'rounding', 'toExpNeg', 'toExpPos', 'minE', 'maxE', 'modulo', 'crypto'] as const;
const DEFAULTS: DecimalSettings = Object.fromEntries(NAMES.map((name) => [name, Decimal[name]]));

/** The library writes its own settings while it computes, so they cannot be frozen. Each run gets its own instead. */
export const decimals = { settings: DEFAULTS, used: false };

for (const name of NAMES) {
  Object.defineProperty(Decimal, name, {
    get() {
      decimals.used = true;
      return decimals.settings[name];
    },
    set(value) {
      decimals.used = true;
      decimals.settings = { ...decimals.settings, [name]: value };
    },
  });
}

export function resetDecimal(): void {
  if (!decimals.used) return;
  decimals.settings = DEFAULTS;
  // An operation that throws halfway leaves the library's rounding switched off, and a sum switches it on.
  Decimal.sum(0);
  decimals.used = false;
}

export { Decimal };
