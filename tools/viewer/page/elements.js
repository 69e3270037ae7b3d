/**
 * @template {HTMLElement} Kind
 * @param {string} id
 * @param {new () => Kind} kind
 */
function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page has no ${id}`);
  return found;
}

export const element = (/** @type {string} */ id) => find(id, HTMLElement);
export const field = (/** @type {string} */ id) => find(id, HTMLInputElement);

/**
 * Whatever comes from a file is only ever set as text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * A button that was truly disabled would lose the focus.
 * @param {string} id
 * @param {boolean} enabled
 */
export function enable(id, enabled) {
  element(id).setAttribute('aria-disabled', String(!enabled));
}

/**
 * Shows or hides what a button controls.
 * @param {string} id The button's.
 * @param {boolean} [open]
 */
export function expand(id, open = element(id).getAttribute('aria-expanded') !== 'true') {
  element(id).setAttribute('aria-expanded', String(open));
  element(String(element(id).getAttribute('aria-controls'))).classList.toggle('closed', !open);
  return open;
}

/**
 * @param {string} id A dialog's.
 * @returns {Promise<string>} The value of the button that closed it, or nothing.
 */
export function ask(id) {
  const dialog = find(id, HTMLDialogElement);
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener('close', () => resolve(dialog.returnValue), {once: true}),
  );
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  make('a', {download: name, href}).click();
  setTimeout(() => URL.revokeObjectURL(href), 10 * 60 * 1000);
}
