// What has happened since the page was opened. It polls only while it can be seen, so the replicas stop recording by themselves.

const WINDOW_SECONDS = 5;
const live = { overview: null, batches: [], lags: [], lastBatch: 0, clockOffset: 0, watchedSince: null };

const serverNow = () => Date.now() + live.clockOffset;
const secondsAgo = time => (serverNow() - time) / 1000;
const sum = (items, value) => items.reduce((total, item) => total + (value(item) ?? 0), 0);

async function refreshLive() {
  const [overview, flow] = await Promise.all([request(''), read('flow', { after: live.lastBatch })]);
  const interrupted = !live.overview || secondsAgo(Date.parse(live.overview.at)) > 15;
  const isRecent = entry => secondsAgo(entry.time) <= PLOT_SECONDS + WINDOW_SECONDS;

  live.overview = overview;
  live.clockOffset = Date.parse(overview.at) - Date.now();
  live.watchedSince = interrupted ? serverNow() : live.watchedSince;
  live.lastBatch = flow.batches.at(-1)?.id ?? live.lastBatch;
  live.batches = [...live.batches, ...flow.batches.map(batch => ({ ...batch, time: Date.parse(batch.at) }))].filter(isRecent);
  live.lags = [...live.lags, {
    time: serverNow(),
    subscriptions: sum(overview.subscriptions, each => each.lag),
    outbox: sum(overview.outbox, each => each.pending),
  }].filter(isRecent);
}

function batchesEnding(ago) {
  return live.batches.filter(batch => secondsAgo(batch.time) >= ago && secondsAgo(batch.time) < ago + WINDOW_SECONDS);
}

/** Per second, over the window that ended so long ago. Null if nobody was watching then. */
function rate(pattern, ago = 0) {
  const batches = batchesEnding(ago);
  if (!batches.length && ago > secondsAgo(live.watchedSince)) return null;
  return sum(batches, batch => sum(Object.entries(batch.counts), ([name, number]) => (pattern.test(name) ? number : 0))) / WINDOW_SECONDS;
}

/** Of the sampled calls in that window. */
function percentile(share, ago) {
  const times = batchesEnding(ago).flatMap(batch => batch.events)
    .filter(event => event.event === 'handler.completed').map(event => event.duration_ms).sort((a, b) => a - b);
  return times.length ? times[Math.min(times.length - 1, Math.floor(times.length * share))] : null;
}

const overTime = valueAt => Array.from({ length: PLOT_SECONDS / 2 + 1 }, (_, step) => [step * 2, valueAt(step * 2)]);
