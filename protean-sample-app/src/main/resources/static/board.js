// Users' text only ever goes into value or textContent, so none of it becomes markup.

const COLUMNS = ['To pack', 'Packing', 'Packed'];
const RETRY_MILLIS = 1000;

const $ = (selector, within = document) => within.querySelector(selector);
const sections = new Map(); // by column
const articles = new Map(); // by card id
let lastChanged = null;
let historyOf = null;
let latestRefresh = 0;

async function send(method, path, body) {
  // A header holds ASCII only.
  const headers = {'Content-Type': 'application/json', 'X-User': encodeURIComponent($('#user').value.trim() || 'guest')};
  const response = await fetch(path, {method, headers, body: body && JSON.stringify(body)});
  const text = await response.text();
  const answer = text ? JSON.parse(text) : null;
  if (!response.ok) {
    throw new Error(describeError(answer?.error ?? response.statusText));
  }
  return answer;
}

function describeError(error) {
  return typeof error === 'string' ? error : Object.entries(error).map(([field, why]) => `${field} ${why}`).join('; ');
}

async function command(cardId, method, path, body) {
  try {
    const answer = await send(method, path, body);
    lastChanged = cardId ?? answer.id;
    $('#undo').disabled = false;
    $('#problem').textContent = '';
  } catch (refusal) {
    $('#problem').textContent = refusal.message;
  }
  await refresh();
}

function sectionOf(column) {
  if (!sections.has(column)) {
    const section = document.createElement('section');
    section.append(Object.assign(document.createElement('h2'), {textContent: column}));
    sections.set(column, $('main').appendChild(section));
  }
  return sections.get(column);
}

// Each command names the value that this user saw, which is how the shop notices a stale one.
function newArticle(id) {
  const article = $('#card').content.firstElementChild.cloneNode(true);
  const title = $('.title', article);
  const column = $('select', article);
  title.addEventListener('keydown', event => event.key === 'Enter' && title.blur());
  // With nothing to send, it fetches a title that somebody else has changed while this field had the focus.
  title.onblur = () => title.value === article.dataset.title || !article.isConnected ? refresh() :
      command(id, 'POST', `/cards/${id}/rename`, {currentTitle: article.dataset.title, title: title.value});
  column.onchange = () => command(id, 'POST', `/cards/${id}/move`, {currentColumn: article.dataset.column, column: column.value});
  $('.delete', article).onclick = () => command(id, 'DELETE', `/cards/${id}`);
  $('.history', article).onclick = () => {
    historyOf = historyOf === id ? null : id;
    refresh();
  };
  article.dataset.id = id;
  articles.set(id, article);
  return article;
}

function showCard(card) {
  const article = articles.get(card.id) ?? newArticle(card.id);
  const section = sectionOf(card.column);
  // What the user is typing stays, and so does the title that it started from.
  if (document.activeElement !== $('.title', article)) {
    $('.title', article).value = article.dataset.title = card.title;
  }
  const column = $('select', article);
  if (column.value !== card.column || column.length !== sections.size) {
    column.replaceChildren(...[...sections.keys()].map(name => new Option(name, name, false, name === card.column)));
  }
  article.dataset.column = card.column;
  if (article.parentElement !== section) {
    moveWithoutCommitting(article, section);
  }
}

// Moving an element takes the focus from it, which would send a title that is half typed.
function moveWithoutCommitting(article, section) {
  const title = $('.title', article);
  const typing = document.activeElement === title;
  const commit = title.onblur;
  title.onblur = null;
  section.append(article);
  if (typing) {
    title.focus();
  }
  title.onblur = commit;
}

function describeChange({type, user, time, data}) {
  const what = {
    CreateCard: `added "${data.title}"`,
    RenameCard: `renamed it to "${data.title}"`,
    MoveCard: `moved it to ${data.column}`,
    DeleteCard: 'deleted it',
    RestoreCard: 'restored it',
  }[type];
  return `${new Date(time).toLocaleTimeString()} ${nameOf(user)} ${what}`;
}

function nameOf(user) {
  try {
    return decodeURIComponent(user ?? 'someone');
  } catch {
    return user; // It came from another client, which did not encode it.
  }
}

function showHistory(changes) {
  $('#history').hidden = !changes;
  $('#history h2').textContent = `History of ${articles.get(historyOf)?.dataset.title ?? 'a deleted card'}`;
  $('#history ol').replaceChildren(...(changes ?? []).map(change =>
      Object.assign(document.createElement('li'), {textContent: describeChange(change)})));
}

async function refresh() {
  const turn = ++latestRefresh;
  try {
    const [cards, changes] = await Promise.all([send('GET', '/cards'), historyOf && send('GET', `/cards/${historyOf}/history`)]);
    if (turn !== latestRefresh) {
      return; // An answer that has been overtaken would show an older board.
    }
    cards.forEach(showCard);
    const onBoard = new Set(cards.map(card => card.id));
    for (const [id, article] of articles) {
      if (!onBoard.has(id)) {
        article.remove();
        articles.delete(id);
      }
    }
    showHistory(changes);
    $('#offline').hidden = true;
  } catch {
    $('#offline').hidden = false;
    setTimeout(() => turn === latestRefresh && refresh(), RETRY_MILLIS);
  }
}

// The shop sends one message as the page connects, and one whenever the board has changed.
function listen() {
  const changes = new EventSource('/board/changes');
  changes.onmessage = refresh;
  changes.onerror = () => {
    $('#offline').hidden = false;
    // The browser connects again by itself, unless the answer was an error.
    if (changes.readyState === EventSource.CLOSED) {
      setTimeout(listen, RETRY_MILLIS);
    }
  };
}

$('#user').value = sessionStorage.user ??= `packer-${Math.floor(Math.random() * 1000)}`;
$('#user').onchange = () => sessionStorage.user = $('#user').value;
$('#undo').onclick = () => command(lastChanged, 'POST', `/cards/${lastChanged}/undo`);
$('#add').onsubmit = event => {
  event.preventDefault();
  command(null, 'POST', '/cards', {title: $('#new-title').value, column: COLUMNS[0]});
  $('#new-title').value = '';
};
COLUMNS.forEach(sectionOf);
listen();
