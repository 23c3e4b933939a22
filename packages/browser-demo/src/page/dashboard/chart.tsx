import { useEffect, useRef } from 'react';
import uPlot from 'uplot';
import { formatTime } from '../format.ts';
import { useTheme } from '../theme.ts';

interface ChartProps {
  label: string;
  /** In order of time, which is in epoch milliseconds. */
  points: readonly { time: number; value: number }[];
}

export function Chart({ label, points }: ChartProps) {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(null);
  // A canvas does not follow CSS, so a new theme needs a new plot.
  const theme = useTheme();

  useEffect(() => {
    const element = box.current as HTMLElement;
    const size = () => ({ width: element.clientWidth, height: element.clientHeight });
    const created = (plot.current = new uPlot({ ...size(), ...styleOptions(element) }, [[], []], element));
    const observer = new ResizeObserver(() => created.setSize(size()));
    observer.observe(element);
    return () => {
      observer.disconnect();
      created.destroy();
    };
  }, [theme]);

  useEffect(() => {
    plot.current?.setData([points.map(({ time }) => time), points.map(({ value }) => value)]);
  }, [points, theme]);

  return <div ref={box} className="chart" role="img" aria-label={label} />;
}

/** Reads the colours and the font from the element, so that they are all set in the style sheet. */
function styleOptions(element: HTMLElement): Omit<uPlot.Options, 'width' | 'height'> {
  const { color, accentColor, borderColor, fontSize, fontFamily } = getComputedStyle(element);
  const axis = { stroke: color, font: `${fontSize} ${fontFamily}`, ticks: { show: false } };
  const tint = (alpha: number) => accentColor.replace(')', `, ${alpha})`);

  function fill({ ctx, bbox }: uPlot) {
    const gradient = ctx.createLinearGradient(0, bbox.top, 0, bbox.top + bbox.height);
    gradient.addColorStop(0, tint(0.22));
    gradient.addColorStop(1, tint(0));
    return gradient;
  }

  return {
    ms: 1,
    padding: [12, 0, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    series: [{}, { stroke: accentColor, width: 2, fill, points: { show: false } }],
    axes: [
      {
        ...axis,
        size: 28,
        space: 90,
        grid: { show: false },
        // A label at the very edge would be cut in half.
        values: (chart, times) =>
          times.map((time) => (chart.valToPos(time, 'x') < 28 ? '' : formatTime(time))),
      },
      {
        ...axis,
        // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- `Side.Right` exists only in uPlot's types.
        side: 1,
        size: 52,
        space: 40,
        grid: { stroke: borderColor, width: 1 },
        values: (_, values) => values.map((value) => value.toFixed(2)),
      },
    ],
  };
}
