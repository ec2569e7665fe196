// Turns a widget's properties into what the chart library is given.

import { escapeHtml } from '../../parts/safe-html.ts';
import type { Properties } from '../dashboard.ts';
import { isNumeric, isObject, isReference, textOf } from '../widgets/properties.ts';
import type { Look } from './chart-theme.ts';
import type { PlotKind } from './plots.ts';

/** Defaults fill in what is left out at any depth, as the library's own do. */
function over(defaults: unknown, given: unknown): unknown {
  if (!isObject(defaults) || !isObject(given)) return given === undefined ? defaults : given;
  const names = Object.keys({ ...defaults, ...given });
  return Object.fromEntries(names.map((name) => [name, over(defaults[name], given[name])]));
}

/** A copy that the library may change, with nothing that reaches outside the chart. */
function confined(properties: Properties): Properties {
  return JSON.parse(JSON.stringify(properties), (name, value) => {
    if (name === '__proto__') return undefined;
    if (name !== 'tooltip' || !isObject(value)) return value;
    const { container: _, containerId: __, parent: ___, ...rest } = value;
    return rest;
  });
}

const asNumber = (value: unknown): unknown =>
  Array.isArray(value) ? value.map(asNumber) : isNumeric(value) ? Number(value) : value;

/** The library would take a decimal's text for a category, and print a reference as `[object Object]`. */
function plottable(row: unknown, measures: unknown[]): unknown {
  if (!isObject(row)) return asNumber(row);
  const cell = (name: string, value: unknown) =>
    measures.includes(name) ? asNumber(value) : isReference(value) ? textOf(value) : value;
  return Object.fromEntries(Object.entries(row).map(([name, value]) => [name, cell(name, value)]));
}

function asText(part: unknown, name: string): unknown {
  return isObject(part) && typeof part[name] === 'string' ? { ...part, [name]: escapeHtml(part[name]) } : part;
}

/** The library reads these as HTML. A pie's title also names the slice under the pointer. */
function statisticAsText({ title, content }: Properties, colorField: unknown): Properties {
  const heading = asText(title, 'content');
  if (!isObject(heading) || typeof colorField !== 'string')
    return { title: heading, content: asText(content, 'content') };
  const formatter = (slice?: Properties) => (slice ? escapeHtml(slice[colorField]) : (heading.content ?? 'Total'));
  return { title: { ...heading, formatter }, content: asText(content, 'content') };
}

/** The library draws something all the same, which looks like an answer. */
function demandNumbers(rows: unknown[], property: string, field: unknown): void {
  if (typeof field !== 'string' || rows.length === 0 || !rows.every(isObject)) return;
  if (!rows.some((row) => field in row))
    throw new Error(`Its ${property} is "${field}", which its data does not have.`);
  if (rows.every((row) => typeof row[field] === 'string'))
    throw new Error(`Its ${property} is "${field}", which holds text and not numbers.`);
}

/** Throws where the data has the wrong shape. */
export function plotOptions({ measures = [], defaults }: PlotKind, properties: Properties, look: Look): Properties {
  // The page decides the size, and `style` is that of the box around the chart.
  const { style: _, height: __, width: ___, ...given } = confined(properties);
  const common = {
    theme: look.theme,
    ...(matchMedia('(prefers-reduced-motion: reduce)').matches && { animation: false }),
  };
  const options = over({ ...common, ...defaults?.(look, given) }, given) as Properties;
  const { data = [], percent = 0, statistic, annotations, colorField } = options;
  if (!Array.isArray(data)) throw new Error('Its data must be a list.');
  if (!isNumeric(percent)) throw new Error('Its percent must be a number from 0 to 1.');
  const fields = measures.flatMap((name) => options[name]);
  const rows = data.map((row) => plottable(row, fields));
  for (const name of measures) demandNumbers(rows, name, options[name]);
  return {
    ...options,
    data: rows,
    percent: Number(percent),
    ...(isObject(statistic) && { statistic: statisticAsText(statistic, colorField) }),
    ...(Array.isArray(annotations) && { annotations: annotations.map((each) => asText(each, 'html')) }),
    autoFit: true,
    // The SVG renderer writes labels as HTML.
    renderer: 'canvas',
  };
}
