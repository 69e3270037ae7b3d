// Several files, or a folder's, to choose from.

import {element, expand, make} from './elements.js';
import {hasQciName} from './formats.js';
import {counted} from './wording.js';

/** @import {Entry} from './dropping.js' */

export class FileList {
  /** @type {Entry[]} */
  #entries = [];
  #current = 0;
  #list = element('file-list');
  #open;

  /** @param {(file: File) => void} open */
  constructor(open) {
    this.#open = open;
  }

  /**
   * Opens the first. Of a folder, only the files that are named .qci count.
   * @param {Entry[]} all
   * @returns {boolean} Whether there are any.
   */
  take(all) {
    // There an archive keeps its manifest, and the earlier versions of its records.
    const given = all.filter(({path}) => !path.includes('/.qcodec/'));
    const {compare} = new Intl.Collator(undefined, {numeric: true});
    const entries = given
      .filter(({path}) => !path.includes('/') || hasQciName(path))
      .sort((a, b) => compare(a.path, b.path));
    if (entries.length === 0) return false;
    this.#entries = entries;
    const folder = entries[0].path.slice(0, entries[0].path.indexOf('/') + 1);
    const shared = entries.every(({path}) => path.startsWith(folder)) ? folder : '';
    const others = given.length - entries.length;
    element('file-count').textContent =
      `${counted(entries.length, 'file')}${shared && ` in ${shared.slice(0, -1)}`}` +
      (others > 0 ? `, and ${others} not named .qci` : '');
    this.#list.replaceChildren();
    entries.forEach(({path}, i) =>
      this.#list.append(
        make('button', {tabIndex: -1, onclick: () => this.#pick(i)}, path.slice(shared.length)),
      ),
    );
    element('toggle-files').hidden = entries.length === 1;
    expand('toggle-files', entries.length > 1);
    this.#choose(0);
    return true;
  }

  /** @param {number} step */
  move(step) {
    const wanted = this.#current + step;
    if (wanted < 0 || wanted >= this.#entries.length) return;
    const hadFocus = this.#list.contains(document.activeElement);
    this.#choose(wanted);
    if (hadFocus) this.#button(wanted)?.focus();
  }

  /** @param {number} number */
  #button(number) {
    return /** @type {HTMLElement | undefined} */ (this.#list.children[number]);
  }

  /** @param {number} number */
  #pick(number) {
    // On a narrow screen the list lies over the desk.
    if (getComputedStyle(element('files')).position === 'absolute') expand('toggle-files', false);
    this.#choose(number);
  }

  /** @param {number} number */
  #choose(number) {
    Object.assign(this.#button(this.#current) ?? {}, {ariaCurrent: null, tabIndex: -1});
    Object.assign(this.#button(number) ?? {}, {ariaCurrent: 'true', tabIndex: 0});
    this.#button(number)?.scrollIntoView({block: 'nearest'});
    this.#current = number;
    this.#open(this.#entries[number].file);
  }
}
