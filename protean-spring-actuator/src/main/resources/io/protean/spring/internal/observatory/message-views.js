// The views of stored messages.

const content = data => (data == null
  ? h('p.soft', {}, 'Its content cannot be read, and so is not shown.') : h('pre', {}, JSON.stringify(data, null, 2)));

const tenantBadge = ({ tenant }) => tenant && badge(tenant, 'violet');

function pager(view, parameters, { page, pages }) {
  const to = (text, number) => (number >= 0 && number < pages ? link(text, view, { ...parameters, page: number }) : h('span'));
  return pages > 1 && h('div.row.spread', {}, to('Previous', page - 1), h('span.soft', {}, `Page ${page + 1} of ${pages}`), to('Next', page + 1));
}

function searchForm(view, ...fields) {
  const submit = event => {
    event.preventDefault();
    location.hash = `${view}?${new URLSearchParams([...new FormData(event.target)].map(([name, value]) => [name, value.trim()]))}`;
  };
  return h('form.row', { submit }, fields, h('button.blue', {}, 'Show'));
}

function messageCard(message, isOpen, ...links) {
  return h('article.card.message', {},
    h('div.row.spread', {},
      h('div.row', {}, badge(message.kind, message.kind === 'command' ? 'blue' : 'amber'), h('h2', {}, message.name), message.actor && h('span.soft', {}, `by ${message.actor}`), tenantBadge(message)),
      h('div.row', {}, links, h('span.soft', {}, moment(message.time)))),
    h('details', { open: isOpen }, h('summary', {}, 'Content'), content(message.data),
      Object.keys(message.attributes ?? {}).length > 0 && [h('p.soft', {}, 'Attributes'), content(message.attributes)]));
}

function subscriptionChoice(view, subscription) {
  const change = event => { location.hash = `${view}?${new URLSearchParams(event.target.value ? { subscription: event.target.value } : {})}`; };
  return h('select', { change, 'aria-label': 'Subscription' }, h('option', { value: '' }, 'All subscriptions'),
    live.overview.subscriptions.map(each => h('option', { selected: each.name === subscription }, each.name)));
}

const WAITS_FOR = {
  RETRY: 'Its retry',
  RUNNING: 'Its handler',
  READY: 'A worker',
  BEHIND_MESSAGE: 'Held message',
  BEHIND_DEAD_LETTER: 'Dead letter',
  SCHEDULED: 'Its time',
  OTHER_DEPLOYMENT: 'Another deployment',
  PAUSED: 'A resume',
  CIRCUIT_OPEN: 'The circuit breaker',
};

function heldView(page, parameters) {
  const list = h('div.stack');
  page.append(heading('Held messages', subscriptionChoice('held', parameters.subscription)), list);
  const rowOf = ({ id, ...message }) => [
    String(id),
    message.subscription,
    [shortName(message.type), ' ', tenantBadge(message), h('p.soft', {}, h('code', {}, message.aggregate))],
    count(message.attempts),
    [`${WAITS_FOR[message.reason]} ${message.behind ?? ''}`, message.cause && h('p.red', {}, withoutPackage(message.cause))],
    message.until ? moment(message.until) : '–',
    h('div.row', {},
      message.behind == null && actionButton('Retry', 'blue', 'retry', { id }, null, () => toast('It is due now.')),
      actionButton('Give up', 'red', 'give-up', { id }, `Make this ${shortName(message.type)} a dead letter?`, () => toast('It is a dead letter now.')))];
  return async () => {
    const held = await read('held', parameters);
    update(list,
      held.items.length
        ? h('section.card', {}, table(['Id', 'Subscription', 'Message', '#Attempts', 'Waits for', 'Until', ''], held.items.map(rowOf)))
        : empty('Nothing is held here.'),
      pager('held', parameters, held));
  };
}

function causesCard(causes, report) {
  const replay = (label, what, body) => actionButton(label, 'blue', 'replay', body, `Replay the dead letters of ${body.subscription} ${what}?`, report);
  return causes.length > 0 && card('By cause', table(['Cause', 'Subscription', 'Replay by type', '#Letters', '#Events waiting', ''],
    causes.slice(0, 20).map(({ cause, subscription, ...group }) => [
      withoutPackage(cause),
      subscription,
      h('div.row', {}, group.types.map(type => replay(shortName(type), `of the type ${type}`, { subscription, type }))),
      count(group.count),
      count(group.waiting),
      replay('Replay these', 'with this cause', { subscription, cause })])));
}

function deadLettersView(page, parameters) {
  const list = h('div.stack');
  const { subscription } = parameters;
  const report = result => {
    toast(result.replayed == null ? `Discarded ${result.purged}.` : `Handed ${result.replayed} back.`);
    draw();
  };
  page.append(heading('Dead letters',
    subscriptionChoice('dead-letters', subscription),
    subscription && [
      actionButton('Replay all', 'blue', 'replay', { subscription }, `Replay all dead letters of ${subscription}?`, report),
      actionButton('Purge all', 'red', 'purge', { subscription }, `Discard all dead letters of ${subscription} for good?`, report)]), list);

  // A letter's card is kept, so that what has been opened in it stays.
  const cards = new Map();
  let shown;

  function cardOf(letter) {
    const details = h('div.stack');
    const toggle = async () => {
      const whole = await readMessages('dead-letter', { id: letter.id }).catch(failure => toast(failure.message));
      const correlationId = whole?.message?.metadata?.domain?.correlation_id;
      if (whole) update(details, correlationId && link('Show what led to it', 'trace', { id: correlationId }), content(whole.message?.data ?? whole.message), h('pre', {}, whole.stack_trace.replace(/^.*\n/, '')));
    };
    return h('article.card.letter', {},
      h('div.row.spread', {},
        h('div', {}, h('h2', {}, shortName(letter.type), ' ', tenantBadge(letter)), h('p.soft', {}, `${letter.subscription} gave up after ${letter.attempts} attempt(s), ${moment(letter.failed_at)}`)),
        h('div.row', {},
          actionButton('Replay', 'blue', 'replay', { id: letter.id }, null, report),
          actionButton('Purge', 'red', 'purge', { id: letter.id }, `Discard this ${shortName(letter.type)} for good${letter.holds_aggregate ? ', and let later events go on without it' : ''}?`, report))),
      h('p.red', {}, withoutPackage(letter.cause)),
      letter.holds_aggregate && h('p.soft.waiting'),
      h('details', { toggle }, h('summary', {}, 'Message and stack trace'), details));
  }

  async function draw() {
    const letters = await read('dead-letters', parameters);
    const signature = JSON.stringify(letters);
    if (signature === shown) return;
    // Grouping reads every letter, so it is asked for only when they have changed.
    const { causes } = await read('causes', subscription ? { subscription } : {});
    shown = signature;
    letters.items.filter(letter => !cards.has(letter.id)).forEach(letter => cards.set(letter.id, cardOf(letter)));
    letters.items.filter(letter => letter.holds_aggregate).forEach(letter => {
      cards.get(letter.id).querySelector('.waiting').textContent = `It holds its aggregate, and ${count(letter.waiting)} event(s) wait behind it.`;
    });
    list.replaceChildren(h('div.stack', {},
      causesCard(causes, report),
      letters.items.length ? letters.items.map(letter => cards.get(letter.id)) : empty('There are no dead letters here.'),
      pager('dead-letters', parameters, letters)));
  }
  return draw;
}

async function traceView(page, parameters) {
  page.append(heading('Causation tree'),
    searchForm('trace', h('input', { name: 'id', value: parameters.id, required: true, placeholder: 'Correlation id', 'aria-label': 'Correlation id' })));
  if (!parameters.id) {
    page.append(empty('Give a correlation id, such as a response has in X-Correlation-ID, or follow a message from the live flow.'));
    return;
  }
  const found = await readMessages('trace', parameters);
  const root = h('ul.tree');
  const ancestors = [];
  for (const message of found.items) {
    while (ancestors.at(-1)?.depth >= message.depth) ancestors.pop();
    const effects = h('ul');
    (ancestors.at(-1)?.effects ?? root).append(h('li', {}, messageCard(message, false, message.kind === 'event' && h('code.soft', {}, message.stream)), effects));
    ancestors.push({ depth: message.depth, effects });
  }
  page.append(h('div.stack', {}, found.items.length ? root : empty('No message has this correlation id.'), removedNote(found), pager('trace', parameters, found)));
}

function removedNote({ removed_through: time }) {
  return time && h('p.soft', {}, `Retention may have removed messages up to ${new Date(time).toLocaleString()}.`);
}

async function historyView(page, parameters) {
  const aggregates = Object.values((await domainModel()).clusters).map(cluster => cluster.aggregate);
  page.append(heading('History'), searchForm('history',
    h('select', { name: 'aggregate', 'aria-label': 'Aggregate' }, aggregates.map(({ name, fqn }) => h('option', { value: fqn, selected: [name, fqn].includes(parameters.aggregate) }, name))),
    h('input', { name: 'id', value: parameters.id, required: true, placeholder: 'Id', 'aria-label': 'Id' }),
    h('input', { name: 'tenant', value: parameters.tenant, placeholder: 'Tenant, if any', 'aria-label': 'Tenant' })));
  if (!parameters.id) {
    page.append(empty('Choose an aggregate and give its id, to see its commands and events.'));
    return;
  }
  const found = await readMessages('history', parameters);
  page.append(h('div.stack', {},
    found.items.length
      ? found.items.map(message => messageCard(message, true, message.correlation_id && link('Tree', 'trace', { id: message.correlation_id })))
      : empty('Nothing has happened to an aggregate with this id.'),
    removedNote(found),
    pager('history', parameters, found)));
}
