// The views of the engine. A view fills the page once, and returns what to run on each refresh.

const COMMANDS = /^handler\.completed:command/;
const EVENTS = /^handler\.completed:(event|projector)/;
const FAILURES = /^handler\.failed/;
const STATE_TONES = { running: 'green', replaying: 'blue', stalled: 'red', 'no owner': 'amber', paused: 'violet', 'circuit open': 'amber' };

const stateBadge = subscription => badge(subscription.state, STATE_TONES[subscription.state] ?? 'grey');
const deadLetterCount = subscription => (subscription.dead_letters
  ? link(count(subscription.dead_letters), 'dead-letters', { subscription: subscription.name }) : '0');

const heldCount = subscription => (subscription.held
  ? link(count(subscription.held), 'held', { subscription: subscription.name }) : '0');

function overviewView(page) {
  const [tiles, plots, tables] = [h('div.tiles'), h('div.plots'), h('div.stack')];
  page.append(heading('Overview'), tiles, plots, tables);
  const tile = (label, value, alarming) => h('div.card', {}, h('span.soft', {}, label), h(alarming && value ? 'strong.red' : 'strong', {}, count(value)));
  const lags = key => live.lags.map(lag => [secondsAgo(lag.time), lag[key]]).filter(([ago]) => ago <= PLOT_SECONDS);

  return () => {
    const { subscriptions, outbox } = live.overview;
    update(tiles,
      tile('Commands / s', rate(COMMANDS)),
      tile('Events handled / s', rate(EVENTS)),
      tile('Events behind', sum(subscriptions, each => each.lag)),
      tile('Dead letters', sum(subscriptions, each => each.dead_letters), true));
    update(plots,
      plot('Throughput', 'per second', [
        { name: 'Commands', tone: 'blue', points: overTime(ago => rate(COMMANDS, ago)) },
        { name: 'Events handled', tone: 'green', points: overTime(ago => rate(EVENTS, ago)) },
        { name: 'Failed', tone: 'red', points: overTime(ago => rate(FAILURES, ago)) }]),
      plot('Handler latency', 'ms', [
        { name: 'Median', tone: 'blue', points: overTime(ago => percentile(0.5, ago)) },
        { name: '95th percentile', tone: 'violet', points: overTime(ago => percentile(0.95, ago)) }]),
      plot('Lag', 'events', [
        { name: 'Subscriptions', tone: 'amber', points: lags('subscriptions') },
        { name: 'Outbox', tone: 'blue', points: lags('outbox') }]));
    update(tables,
      card('Subscriptions', table(['Name', 'State', '#Lag', '#Oldest', '#Held', '#Scheduled', '#Dead letters', '#Held aggregates'], subscriptions.map(each =>
        [each.name, stateBadge(each), count(each.lag), duration(each.lag_seconds), heldCount(each), count(each.scheduled), deadLetterCount(each), count(each.held_aggregates)]))),
      card('Outbox', table(['Stream', 'Broker', '#Pending', '#Kept', '#Events so far'], outbox.map(each =>
        [h('code', {}, each.stream), each.broker, count(each.pending), count(each.kept), count(each.head)])),
        outbox.filter(each => each.refusal).map(each => h('p.red', {}, `Refused by ${each.broker}, on ${each.stream}: ${each.refusal}`))));
  };
}

function subscriptionControls({ name: subscription, paused_at: pausedAt, settings }) {
  const button = (label, tone, action, question, done) => actionButton(label, tone, action, { subscription }, question, () => toast(done));
  return [
    pausedAt
      ? button('Resume', 'blue', 'resume', null, `Resumed ${subscription}.`)
      : button('Pause', 'blue', 'pause', `Pause ${subscription} on all replicas? Its messages are kept meanwhile.`, `Paused ${subscription}.`),
    !Object.keys(settings).length
      && button('Drop', 'red', 'drop', `Drop ${subscription} for good, with its backlog and its dead letters?`, `Dropped ${subscription}.`)];
}

function haltNotes({ name, paused_at: pausedAt, breaker, held_aggregates: heldAggregates }) {
  return [
    pausedAt && h('p.soft', {}, `Paused since ${moment(pausedAt)}.`),
    breaker && [
      h('p.soft', {}, `The circuit breaker has been open since ${moment(breaker.opened_at)}, and next probes at ${clock(breaker.next_probe)}.`),
      h('p.red', {}, withoutPackage(breaker.cause))],
    heldAggregates > 0 && h('p.soft', {}, `${count(heldAggregates)} aggregate(s) wait behind `, link('dead letters', 'dead-letters', { subscription: name }), '.')];
}

function subscriptionsView(page) {
  const cards = h('div.stack');
  page.append(heading('Subscriptions'), cards);
  const laneName = lane => (lane.broker === '(database)' ? 'database' : lane.backfill ? 'backfill' : 'main');

  return () => update(cards, live.overview.subscriptions.map(each => h('section.card.lanes', { 'data-subscription': each.name },
    h('div.row.spread', {},
      h('div.row', {}, h('h2', {}, each.name), stateBadge(each)),
      h('div.row', {},
        h('span.soft', {}, each.owners.length > 1 ? 'Owners: ' : 'Owner: ', each.owners.map(owner => owner || 'none').join(', ')),
        subscriptionControls(each))),
    haltNotes(each),
    table(['Stream', 'Lane', '#Lag', '#Oldest', '#Held', '#Scheduled', '#Dead letters'], each.lanes.map(lane =>
      [h('code', {}, lane.stream), laneName(lane), count(lane.lag), duration(lane.lag_seconds), count(lane.held), count(lane.scheduled), count(lane.dead_letters)])),
    Object.keys(each.settings).length
      ? h('details', { 'data-key': each.name }, h('summary', {}, 'Settings'), table(['Setting', 'Value', 'Set by'],
        Object.entries(each.settings).map(([key, setting]) => [h('code', {}, key), setting.value, h('span.soft', {}, setting.source)])))
      : h('p.soft', {}, 'This version of the application has no such handler.'))));
}

function flowView(page) {
  const rows = h('div.stack');
  const filter = h('input', { type: 'search', placeholder: 'Filter by step, message, stream or handler', 'aria-label': 'Filter', input: () => draw() });
  let frozen = null;
  const pause = h('button', {
    click: () => {
      frozen = frozen ? null : live.batches;
      pause.textContent = frozen ? 'Resume' : 'Pause';
      draw();
    },
  }, 'Pause');
  page.append(heading('Live flow'), h('div.row', {}, filter, pause), rows);
  const toneOf = step => (/failed|dlq|skipped/.test(step) ? 'red' : /nacked/.test(step) ? 'amber' : /completed/.test(step) ? 'green' : /^outbox/.test(step) ? 'blue' : 'grey');

  function draw() {
    const wanted = filter.value.toLowerCase();
    const events = (frozen ?? live.batches).flatMap(batch => batch.events.map(event => ({ ...event, replica: batch.worker_id })))
      .filter(event => [event.event, event.message_type, event.stream, event.handler, event.correlation_id].join(' ').toLowerCase().includes(wanted))
      .reverse().sort((a, b) => Date.parse(b.timestamp) - Date.parse(a.timestamp)).slice(0, 150);
    update(rows, events.length
      ? h('section.card', {}, table(['Time', 'Step', 'Message', 'Handler or stream', '#ms', 'Replica'], events.map(event => [
        clock(event.timestamp),
        [badge(event.event, toneOf(event.event)), event.error && h('span.soft', {}, ` ${event.error}`)],
        event.correlation_id ? link(shortName(event.message_type), 'trace', { id: event.correlation_id }) : shortName(event.message_type),
        event.handler ?? h('code', {}, event.stream),
        event.duration_ms == null ? '' : count(event.duration_ms),
        h('span.soft', {}, event.replica)])))
      : empty('Waiting for messages. Replicas record them only while somebody is watching.'));
  }
  return draw;
}

function projectionsView(page) {
  const cards = h('div.stack');
  page.append(heading('Projections'), cards);
  const stateOf = rebuild => (!rebuild.done ? `Rebuilding: ${Math.floor(rebuild.fraction * 100)}% of the log`
    : `The last rebuild is done${rebuild.dead_letters ? `, and there are ${rebuild.dead_letters} dead letter(s)` : ''}.`);

  return async () => {
    const { projectors } = await read('projections');
    update(cards, projectors.length ? projectors.map(({ subscription, projections, rebuild }) => h('section.card', { 'data-projector': subscription },
      h('div.row.spread', {},
        h('div', {}, h('h2', {}, projections.join(', ') || subscription), h('p.soft', {}, `Maintained by ${subscription}`)),
        actionButton('Rebuild', 'red', 'rebuild', { subscription },
          `Empty what ${subscription} has written, and build it again from the log? Readers see it incomplete meanwhile.`,
          () => toast('The rebuild has been asked for.'))),
      rebuild && [h('progress', { value: rebuild.fraction, 'aria-label': 'Rebuild' }), h('p.soft', {}, stateOf(rebuild))]))
      : empty('This domain has no projector.'));
  };
}
