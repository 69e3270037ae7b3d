// Going through a file's pages.

import {element, enable, field, make} from './elements.js';
import {Job, Stopped} from './jobs.js';
import {say} from './messages.js';
import {turned} from './orientation.js';
import {Search} from './search.js';
import {explain} from './wording.js';

/** @import {Levels} from '../protocol.js' */
/** @import {Sheet} from './sheet.js' */
/** @import {Page, Pages} from './types.js' */

export class Reading {
  number = 0;
  #sheet;
  #search;
  /** @type {Map<number, number>} How often the reader has turned each page. */
  #quarters = new Map();
  /** @type {HTMLElement[]} */
  #spans = [];
  /** @type {Job | undefined} */
  #loading;
  /** @type {Job | undefined} */
  #searching;

  /**
   * @param {Pages} pages
   * @param {Sheet} sheet
   */
  constructor(pages, sheet) {
    this.pages = pages;
    this.#sheet = sheet;
    this.#search = new Search(pages);
  }

  /**
   * @param {Page} page
   * @param {number} number
   */
  orientationOf(page, number) {
    return turned(page.orientation, this.#quarters.get(number) ?? 0);
  }

  /** @param {number} wanted */
  goTo(wanted) {
    const number = Math.min(Math.max(wanted, 0), this.pages.count - 1);
    field('number').value = String(number + 1);
    if (number !== this.number || !this.#loading) this.load(number);
  }

  load(number = this.number) {
    this.number = number;
    enable('previous', number > 0);
    enable('next', number < this.pages.count - 1);
    this.#loading?.stop();
    say('page');
    this.#show(null);
    this.#loading = new Job(`Opening page ${number + 1}`);
    this.#loading.run(
      async (job) => {
        const page = await this.pages.page(number, job);
        job.signal.throwIfAborted();
        this.#show(page);
        const container = make('div');
        element('text').append(container);
        // A page whose text cannot be read may still be drawn.
        const text = page.layText && (await job.wait(page.layText(container).catch(() => null)));
        this.#spans = text?.textDivs ?? [];
        this.#search.mark(number, this.#spans);
      },
      (error) => this.fail(error),
    );
  }

  /** @param {unknown} error */
  fail(error) {
    this.#show(null);
    if (error instanceof Stopped)
      say('page', `Page ${this.number + 1} was cancelled.`, {
        label: 'Show it',
        run: () => this.load(),
      });
    else say('page', explain(error, 'page'));
  }

  /** @param {number} quarters Clockwise. */
  turn(quarters) {
    const {page} = this.#sheet;
    this.#quarters.set(this.number, ((this.#quarters.get(this.number) ?? 0) + quarters) % 4);
    if (page) this.#sheet.turn(this.orientationOf(page, this.number));
  }

  /** @param {Levels | null} levels Null leaves them to each page. */
  setLevels(levels) {
    this.pages.levels = levels;
    this.#showLevels();
    this.#sheet.redraw();
  }

  /**
   * @param {string} words Nothing ends the search.
   * @param {number} step
   */
  find(words, step = 1) {
    this.#searching?.stop();
    if (!words.trim()) {
      this.#search.clear();
      this.#search.mark(this.number, this.#spans);
      return;
    }
    this.#searching = new Job('Searching');
    this.#searching.run(
      async (job) => {
        this.goTo((await this.#search.find(words, step, this.number, job)) ?? this.number);
        this.#search.mark(this.number, this.#spans);
      },
      (error) =>
        (element('found').textContent =
          error instanceof Stopped ? 'Cancelled' : explain(error, 'file')),
    );
  }

  /** @param {Page | null} page */
  #show(page) {
    this.#spans = [];
    element('text').replaceChildren();
    element('sheet').ariaLabel = `Page ${this.number + 1}`;
    enable('save-page', Boolean(page));
    if (page) element('levels').hidden = !page.levels;
    this.#sheet.show(page, page ? this.orientationOf(page, this.number) : 1);
    this.#showLevels();
  }

  #showLevels() {
    const levels = this.#sheet.page?.levels?.();
    if (!levels) return;
    field('black').valueAsNumber = levels.black;
    field('white').valueAsNumber = levels.white;
    enable('reset-levels', Boolean(this.pages.levels));
  }
}
