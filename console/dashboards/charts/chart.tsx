import { theme } from 'antd';
import { useEffect, useMemo, useRef, useState } from 'react';
import { useIsDark } from '../../shell/theme.tsx';
import type { Properties } from '../dashboard.ts';
import { Fault } from '../widgets/fault.tsx';
import { isNumeric, type WidgetProps } from '../widgets/properties.ts';
import { type Look, lookOf } from './chart-theme.ts';
import { plotOptions } from './plot-options.ts';
import { PLOTS, type PlotKind, percentage } from './plots.ts';

function draw(kind: PlotKind, place: HTMLElement, properties: Properties, look: Look) {
  const options = plotOptions(kind, properties, look);
  const plot = new kind.Plot(place, options as never);
  try {
    // Some kinds make their inner views before they apply the theme.
    plot.chart.theme(options.theme as object);
    plot.render();
    return plot;
  } catch (error) {
    plot.destroy();
    throw error;
  }
}

const pixels = (value: unknown) => (isNumeric(value) ? Number(value) : undefined);

export default function Chart({ type, label, properties, isLarge }: WidgetProps) {
  const place = useRef<HTMLDivElement>(null);
  const [fault, setFault] = useState<string>();
  const { token } = theme.useToken();
  const isDark = useIsDark();
  const look = useMemo(() => lookOf(token, isDark), [token, isDark]);
  const kind = PLOTS[type];
  useEffect(() => {
    if (!kind || !place.current) return;
    try {
      const plot = draw(kind, place.current, properties, look);
      setFault(undefined);
      return () => plot.destroy();
    } catch (error) {
      place.current.replaceChildren();
      setFault(error instanceof Error ? error.message : String(error));
    }
  }, [kind, properties, look]);
  const height = pixels(properties.height) ?? kind?.height ?? 0;
  const size = isLarge ? { height: `min(${height * 2.5}px, 70vh)` } : { height, maxWidth: pixels(properties.width) };
  const share = isNumeric(properties.percent) ? `: ${percentage(properties.percent)}` : '';
  return (
    <>
      {fault && <Fault>This chart could not be drawn. {fault}</Fault>}
      {/* The library removes the label of the element that it draws in. */}
      <div role="img" aria-label={label + share} className="chart" style={fault ? undefined : size}>
        <div ref={place} />
      </div>
    </>
  );
}
