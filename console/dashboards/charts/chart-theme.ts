import type { GlobalToken } from 'antd';

const LIGHT = [
  '#1a849b',
  '#e39a2d',
  '#6c63b8',
  '#4c9f62',
  '#d0604f',
  '#7fb9d1',
  '#b0609b',
  '#8a7455',
  '#a5b544',
  '#66757f',
];
const DARK = [
  '#4fb6cd',
  '#eeb35a',
  '#9c94e0',
  '#72c187',
  '#ea8878',
  '#2f7f96',
  '#d58cc1',
  '#b79f7d',
  '#c2d068',
  '#93a1aa',
];

/** What a canvas needs of the console's theme, since it cannot read CSS. */
export interface Look {
  accent: string;
  text: string;
  quiet: string;
  ground: string;
  /** The part of a whole that is not filled. */
  track: string;
  theme: object;
}

export function lookOf(token: GlobalToken, isDark: boolean): Look {
  const palette = isDark ? DARK : LIGHT;
  const [accent = token.colorPrimary] = palette;
  const { colorText: text, colorTextDescription: quiet, colorBgContainer: ground, colorBorder: line } = token;
  const styleSheet = {
    fontFamily: token.fontFamily,
    brandColor: accent,
    paletteQualitative10: palette,
    paletteQualitative20: [...palette, ...(isDark ? LIGHT : DARK)],
    subColor: token.colorFillSecondary,
    axisLineBorderColor: line,
    axisTickLineBorderColor: line,
    axisSubTickLineBorderColor: line,
    axisGridBorderColor: token.colorBorderSecondary,
    axisLabelFillColor: quiet,
    axisTitleTextFillColor: quiet,
    legendTitleTextFillColor: quiet,
    legendItemNameFillColor: text,
    legendPageNavigatorTextFillColor: quiet,
    legendPageNavigatorMarkerFillColor: text,
    legendPageNavigatorMarkerInactiveFillColor: quiet,
    annotationTextFillColor: text,
    annotationLineBorderColor: quiet,
    labelFillColor: text,
    labelLineBorderColor: line,
    pointBorderColor: ground,
    hollowPointFillColor: ground,
    tooltipContainerFillColor: token.colorBgElevated,
    tooltipContainerShadow: token.boxShadowSecondary,
    tooltipTextFillColor: text,
  };
  return { accent, text, quiet, ground, track: isDark ? '#2c3032' : '#e3e7e9', theme: { styleSheet } };
}
