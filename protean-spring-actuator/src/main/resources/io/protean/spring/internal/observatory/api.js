// The endpoint's JSON, which is under the page's own address.

const base = location.pathname.replace(/\/$/, '');
let session = { writable: false };

/** A number too long for JavaScript keeps its digits, where the browser can. */
function exactNumbers(key, value, context) {
  const lossy = typeof value === 'number' && context?.source.length > 15 && JSON.rawJSON;
  return lossy ? JSON.rawJSON(context.source) : value;
}

async function request(path, options = {}, reviver = undefined) {
  const response = await fetch(base + path, {
    ...options,
    headers: { Accept: 'application/json', ...options.headers },
    signal: AbortSignal.timeout(15000),
  });
  const isJson = response.headers.get('Content-Type')?.includes('json');
  const body = isJson ? JSON.parse(await response.text(), reviver) : {};
  if (!response.ok || !isJson) {
    throw new Error(body.error ?? (response.ok ? 'Reload the page to sign in again.' : `The server answered ${response.status}.`));
  }
  return body;
}

const read = (view, parameters = {}) => request(`/${view}?${new URLSearchParams(parameters)}`);
const readMessages = (view, parameters) => request(`/${view}?${new URLSearchParams(parameters)}`, {}, exactNumbers);

/** A button for an action. It asks first if there is a question, and is off where access is read-only. */
function actionButton(label, tone, action, body, question, whenDone) {
  const click = async () => {
    if (question && !await ask(question, label)) return;
    try {
      const { csrf } = await read('session');
      whenDone(await request(`/${action}`, {
        method: 'POST',
        headers: { 'Content-Type': 'application/json', ...csrf },
        body: JSON.stringify(body),
      }));
    } catch (failure) {
      toast(failure.message);
    }
  };
  const title = session.writable ? null : 'Read-only. Set management.endpoint.protean.access=unrestricted to allow this.';
  return h(`button.${tone}`, { click, title, disabled: !session.writable, 'data-action': action }, label);
}
