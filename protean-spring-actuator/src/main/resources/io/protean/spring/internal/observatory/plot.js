// Line plots of the last few minutes.

const PLOT_SECONDS = 120;

/** The next of 1, 2, 4, 10, 20 and so on, whose half is round too. */
function roundUp(value) {
  const magnitude = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return magnitude * [1, 2, 4, 10].find(factor => magnitude * factor >= value);
}

/** Each series has a name, a tone and points of [seconds ago, value]. A null value leaves a gap. */
function plot(title, unit, allSeries) {
  const [width, height, left, top, bottom] = [340, 160, 38, 8, 20];
  const highest = roundUp(Math.max(1, ...allSeries.flatMap(series => series.points.map(([, value]) => value ?? 0))));
  const x = ago => (width - 2 - (width - 2 - left) * ago / PLOT_SECONDS).toFixed(1);
  const y = value => (height - bottom - (height - bottom - top) * value / highest).toFixed(1);
  const path = points => points
    .map(([ago, value], index) => (value == null ? '' : `${points[index - 1]?.[1] == null ? 'M' : 'L'}${x(ago)} ${y(value)}h0`))
    .join('');
  const compact = value => value.toLocaleString('en', { notation: 'compact' });

  return h('section.card', {},
    h('div.row.spread', {}, h('h2', {}, title), h('span.soft', {}, unit)),
    svg('svg', { class: 'plot', viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': `${title} in the last two minutes` },
      [0, highest / 2, highest].map(value => [
        svg('line', { x1: left, x2: width, y1: y(value), y2: y(value) }),
        svg('text', { x: left - 6, y: y(value), dy: 4, 'text-anchor': 'end' }, compact(value))]),
      [[PLOT_SECONDS, '2 min ago', 'start'], [0, 'now', 'end']].map(([ago, text, anchor]) =>
        svg('text', { x: x(ago), y: height - 3, 'text-anchor': anchor }, text)),
      allSeries.map(series => svg('path', { class: series.tone, d: path(series.points) })).reverse()),
    h('div.row', {}, allSeries.map(series => h(`span.key.${series.tone}`, {}, series.name))));
}
