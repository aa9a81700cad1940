// Navigation, and the one loop that refreshes the page.

const VIEWS = new Map([
  ['overview', ['Overview', overviewView]],
  ['subscriptions', ['Subscriptions', subscriptionsView]],
  ['flow', ['Live flow', flowView]],
  ['held', ['Held', heldView]],
  ['dead-letters', ['Dead letters', deadLettersView]],
  ['trace', ['Causation', traceView]],
  ['history', ['History', historyView]],
  ['projections', ['Projections', projectionsView]],
  ['domain', ['Domain', domainView]],
]);

let current = { name: null, refresh: null };

function drawNavigation() {
  const deadLetters = sum(live.overview.subscriptions, each => each.dead_letters);
  update(document.querySelector('nav'), [...VIEWS].map(([name, [title]]) =>
    h('a', { href: `#${name}`, 'aria-current': name === current.name && 'page' }, title, name === 'dead-letters' && deadLetters > 0 && badge(count(deadLetters), 'red'))));
}

async function showView() {
  const [wanted, query] = location.hash.slice(1).split('?');
  const view = { name: VIEWS.has(wanted) ? wanted : 'overview', refresh: null };
  const [title, fillPage] = VIEWS.get(view.name);
  // Each view has a page of its own, so a slow answer cannot land in the next one.
  const page = h('main');
  current = view;
  document.querySelector('main').replaceWith(page);
  document.querySelector('#domain').textContent = live.overview.domain;
  document.title = `${title} · ${live.overview.domain} · Observatory`;
  drawNavigation();
  try {
    view.refresh = await fillPage(page, Object.fromEntries(new URLSearchParams(query)));
    await view.refresh?.();
  } catch (failure) {
    page.append(h('p.card.red', { role: 'alert' }, failure.message));
  }
}

async function poll() {
  const connection = document.querySelector('#connection');
  try {
    await refreshLive();
    if (current.name) {
      drawNavigation();
      await current.refresh?.();
    } else {
      session = await read('session');
      addEventListener('hashchange', showView);
      await showView();
    }
    update(connection, badge('live', 'green'), ' ', !session.writable && badge('read-only', 'grey'));
  } catch (failure) {
    update(connection, badge('no answer', 'red'), h('span.soft', {}, ` ${failure.message}`));
  }
}

for (;;) {
  if (!document.hidden) await poll();
  await new Promise(resolve => setTimeout(resolve, 1000));
}
