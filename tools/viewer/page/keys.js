// The keyboard. Keys work wherever the focus is, unless what has it needs them.

import {element} from './elements.js';
import {stopAll} from './jobs.js';

/** @import {FileList} from './file_list.js' */
/** @import {Viewer} from './viewer.js' */

const SCROLL_STEP = 60;

/** @type {Record<string, string>} The buttons that keys press. */
const BUTTONS = {
  'PageUp': 'previous',
  'PageDown': 'next',
  '-': 'smaller',
  '+': 'larger',
  '=': 'larger',
  '1': 'actual',
  '0': 'fit',
  'r': 'turn',
};
/** @type {Record<string, string>} With Ctrl or Command. */
const SHORTCUTS = {o: 'open', p: 'print', s: 'save-original'};

/**
 * @param {EventTarget | null} target
 * @param {string} key
 */
function isNeededBy(target, key) {
  if (key === 'Escape') return false;
  if (target === element('info')) return /^(Arrow|Page|Home|End)/.test(key);
  if (!(target instanceof HTMLInputElement) || key.startsWith('Page')) return false;
  return target.id !== 'number' || /^(\d|ArrowLeft|ArrowRight)$/.test(key);
}

/**
 * @param {Viewer} viewer
 * @param {FileList} files
 * @param {(open: boolean) => void} showFind
 */
export function obeyKeys(viewer, files, showFind) {
  const desk = element('desk');
  const across = (/** @type {number} */ step) => {
    if (desk.scrollWidth > desk.clientWidth) desk.scrollBy(step * SCROLL_STEP, 0);
    else viewer.reading?.goTo(viewer.reading.number + step);
  };
  const down = (/** @type {number} */ step) => {
    if (element('files').contains(document.activeElement)) files.move(step);
    else desk.scrollBy(0, step * SCROLL_STEP);
  };
  /** @type {Record<string, () => void>} */
  const actions = {
    'ArrowLeft': () => across(-1),
    'ArrowRight': () => across(1),
    'ArrowUp': () => down(-1),
    'ArrowDown': () => down(1),
    'Home': () => viewer.reading?.goTo(0),
    'End': () => viewer.reading?.goTo(Infinity),
    'R': () => viewer.reading?.turn(3),
    '[': () => files.move(-1),
    ']': () => files.move(1),
    'Escape': () => (element('jobs').hasChildNodes() ? stopAll(true) : showFind(false)),
  };
  const press = (/** @type {string | undefined} */ id) =>
    id ? () => element(id).click() : undefined;

  /** @param {KeyboardEvent} event */
  function actionFor({key, target, ctrlKey, metaKey, altKey}) {
    if (document.querySelector('dialog[open]')) return undefined;
    if (!ctrlKey && !metaKey && !altKey)
      return isNeededBy(target, key) ? undefined : (actions[key] ?? press(BUTTONS[key]));
    if (altKey) return undefined;
    return key === 'f' && viewer.reading?.pages.text ? () => showFind(true) : press(SHORTCUTS[key]);
  }

  addEventListener('keydown', (event) => {
    const action = actionFor(event);
    if (!action) return;
    event.preventDefault();
    if (event.target === element('number')) desk.focus(); // Which also takes what was typed there.
    action();
  });
}
