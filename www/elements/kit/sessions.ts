// A time axis without the nights, for prices within the day that span several days.
import uPlot from "uplot";

const hour = 3_600_000;
const night = 4 * hour;
const tickSpace = 76;
const tickSteps = [
  1e3,
  5e3,
  15e3,
  6e4,
  3e5,
  9e5,
  18e5,
  hour,
  2 * hour,
  3 * hour,
  6 * hour,
  12 * hour,
  24 * hour,
  48 * hour,
];

/** The position of the last of the ascending `values` that is at most `value`, or else the first. */
function locate(values: number[], value: number) {
  let [low, high] = [0, values.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (values[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

function sessionsOf(time: ArrayLike<number>) {
  const [opens, closes, offsets] = [[time[0]], [] as number[], [0]];
  for (let i = 1; i < time.length; i++) {
    if (time[i] - time[i - 1] < night) continue;
    const last = opens.length - 1;
    closes.push(time[i - 1]);
    // A step of the usual length stands for the night, which keeps the two days' points apart.
    offsets.push(offsets[last] + closes[last] - opens[last] + Math.min(hour, time[i - 1] - time[i - 2] || 1));
    opens.push(time[i]);
  }
  return { opens, closes: [...closes, Number.POSITIVE_INFINITY], offsets };
}

/** Times are shown as they were written, whatever the visitor's zone. */
export const asWritten = (time: number) => uPlot.tzDate(new Date(time), "Etc/UTC");

const writeDay = uPlot.fmtDate("{D} {MMM} {YYYY}");
const dayLabel = (time: number) => writeDay(asWritten(time));

/** uPlot's scale and axis for these times; nothing if they are daily, or have no night among them. */
export function withoutNights(time?: ArrayLike<number> | null) {
  const { opens, closes, offsets } = sessionsOf(time ?? []);
  if (!time || opens.length < 2 || 5 * opens.length > time.length) return undefined;
  const fwd = (moment: number) => {
    const k = locate(opens, moment);
    return offsets[k] + Math.min(moment, closes[k]) - opens[k];
  };
  const bwd = (position: number) => {
    const k = locate(offsets, position);
    return opens[k] + position - offsets[k];
  };
  // Each opening in view gets a tick, and so do round times between them if there is room.
  const splits: uPlot.Axis.Splits = (plot, _, min, max) => {
    const room = ((fwd(max) - fwd(min)) * tickSpace) / plot.width;
    const step = tickSteps.find((each) => each >= room) ?? Number.POSITIVE_INFINITY;
    const ticks: number[] = [];
    const add = (moment: number) => {
      if (!ticks.length || fwd(moment) - fwd(ticks[ticks.length - 1]) >= room) ticks.push(moment);
    };
    for (let k = locate(opens, min); opens[k] <= max; k++) {
      if (opens[k] >= min) add(opens[k]);
      const end = Math.min(closes[k] - room, max);
      for (let moment = Math.ceil(Math.max(opens[k], min) / step) * step; moment <= end; moment += step) add(moment);
    }
    return ticks;
  };
  const values: uPlot.Axis.Values = (_, ticks) =>
    ticks.map((moment, i) => {
      const clock = new Date(moment).toISOString().slice(11, ticks[1] - ticks[0] < 6e4 ? 19 : 16);
      const day = dayLabel(moment);
      return i > 0 && day === dayLabel(ticks[i - 1]) ? clock : `${clock}\n${day}`;
    });
  // Left to itself, uPlot thins the labels of a custom scale as if it were logarithmic.
  const filter: uPlot.Axis.Filter = (_, ticks) => ticks;
  return { scale: { distr: 100, fwd, bwd }, axis: { splits, values, filter } };
}
