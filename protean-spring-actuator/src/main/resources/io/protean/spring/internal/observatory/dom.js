// Building blocks. Text only ever enters the page as a text node, so nothing that is stored can become markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? '' : value);
  }
  element.append(...children.flat(Infinity).filter(child => child != null && child !== false));
  return element;
}

/** Takes a tag with its classes, such as 'p.soft'. An attribute that is a function is a listener. */
function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split('.');
  return fill(document.createElement(tag), { class: classes.join(' ') || null, ...attributes }, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

const badge = (text, tone) => h(`span.badge.${tone}`, {}, text);
const card = (title, ...children) => h('section.card', {}, h('h2', {}, title), children);
const empty = text => h('p.card.empty', {}, text);
const heading = (title, ...controls) => h('div.row.spread', {}, h('h1', {}, title), h('div.row', {}, controls));
const link = (text, view, parameters = {}) => h('a', { href: `#${view}?${new URLSearchParams(parameters)}` }, text);

const count = value => (value == null ? '–' : value.toLocaleString('en', { maximumFractionDigits: value < 100 ? 1 : 0 }));
const clock = time => new Date(time).toLocaleTimeString('en-GB');
const moment = time => new Date(time).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'medium' });
const shortName = type => type.replace(/^[^.]*\./, '').replace(/\.v\d+$/, '');

const withoutPackage = cause => cause.replace(/^([a-z]\w*\.)+(?=[A-Z])/, '');

function duration(seconds) {
  if (!seconds) return '–';
  return seconds < 90 ? `${count(seconds)} s` : seconds < 5400 ? `${count(seconds / 60)} min` : `${count(seconds / 3600)} h`;
}

/** A heading that starts with # is that of a column of numbers. */
function table(headings, rows) {
  const cell = (tag, column, content) => h(headings[column].startsWith('#') ? `${tag}.number` : tag, {}, content);
  return h('div.scroll', {}, h('table', {},
    h('thead', {}, h('tr', {}, headings.map((text, column) => cell('th', column, text.replace('#', ''))))),
    h('tbody', {}, rows.map(row => h('tr', {}, row.map((content, column) => cell('td', column, content)))))));
}

/** Replaces a container's content if that has changed, and keeps what the reader has opened and scrolled. */
function update(container, ...children) {
  const next = h('div', {}, children);
  const opened = new Set([...container.querySelectorAll('details[open]')].map(details => details.dataset.key));
  next.querySelectorAll('details').forEach(details => { details.open = opened.has(details.dataset.key); });
  if (next.innerHTML === container.innerHTML) return;
  const offsets = [...container.querySelectorAll('.scroll')].map(area => area.scrollLeft);
  container.replaceChildren(...next.childNodes);
  container.querySelectorAll('.scroll').forEach((area, index) => { area.scrollLeft = offsets[index] ?? 0; });
}

let toastTimer;

function toast(text) {
  const element = document.querySelector('#toast');
  element.textContent = text;
  element.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => { element.hidden = true; }, 5000);
}

/** Resolves to whether the reader agreed. */
function ask(question, verb) {
  const dialog = document.querySelector('dialog');
  dialog.returnValue = '';
  dialog.replaceChildren(h('div.stack', {}, h('p', {}, question), h('div.row.spread', {},
    h('button', { click: () => dialog.close() }, 'Cancel'),
    h('button.red', { click: () => dialog.close('yes') }, verb))));
  dialog.showModal();
  return new Promise(resolve => dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes'), { once: true }));
}
