// Finding words in a PDF's text, and marking them on the page.

import {element, make} from './elements.js';

/** @import {Job} from './jobs.js' */
/** @import {Pages} from './types.js' */

/** @typedef {{page: number, start: number, end: number}} Match */
/** @typedef {{str: string, hasEOL: boolean}} Run */

const textOf = (/** @type {Run} */ run) => (run.hasEOL ? `${run.str}\n` : run.str);

/**
 * Text that was read from a scan has its spaces in odd places, and breaks words at the ends of lines.
 * @param {string} words
 */
function patternFor(words) {
  const spell = (/** @type {string} */ word) =>
    [...word].map((letter) => `\\u{${letter.codePointAt(0)?.toString(16)}}`).join('(?:-\\n)?');
  return new RegExp(words.trim().split(/\s+/).map(spell).join('\\s*'), 'giu');
}

export class Search {
  #pages;
  /** @type {Run[][]} For each page that has been read. */
  #runs = [];
  #words = '';
  /** @type {Match[]} */
  #matches = [];
  #current = -1;

  /** @param {Pages} pages */
  constructor(pages) {
    this.#pages = pages;
  }

  /**
   * Goes to the next or the previous match; for new words, to the first from the page `from` on.
   * @param {string} words
   * @param {number} step
   * @param {number} from
   * @param {Job} job
   * @returns {Promise<number | undefined>} The match's page.
   */
  async find(words, step, from, job) {
    if (words === this.#words) {
      this.#current = (this.#current + step + this.#matches.length) % this.#matches.length;
    } else {
      await this.#readText(job);
      this.#words = words;
      const pattern = patternFor(words);
      this.#matches = this.#runs.flatMap((runs, page) =>
        [...runs.map(textOf).join('').matchAll(pattern)].map(({0: found, index}) => ({
          page,
          start: index,
          end: index + found.length,
        })),
      );
      this.#current = Math.max(
        0,
        this.#matches.findIndex(({page}) => page >= from),
      );
    }
    const hasText = this.#runs.some((runs) => runs.some(({str}) => str.trim()));
    element('found').textContent =
      this.#matches.length > 0
        ? `${this.#current + 1} of ${this.#matches.length}`
        : hasText
          ? 'Not found'
          : 'This PDF has only pictures, and no text to search';
    return this.#matches[this.#current]?.page;
  }

  clear() {
    this.#words = element('found').textContent = '';
    this.#matches = [];
  }

  /**
   * @param {number} page
   * @param {HTMLElement[]} spans One for each of its runs.
   */
  mark(page, spans) {
    const matches = this.#matches.filter((match) => match.page === page);
    let start = 0;
    this.#runs[page]?.forEach((run, i) => {
      const pieces = [];
      let done = 0;
      for (const match of matches) {
        const [from, to] = [
          Math.max(match.start - start, 0),
          Math.min(match.end - start, run.str.length),
        ];
        if (from >= to) continue;
        const className = match === this.#matches[this.#current] ? 'current' : '';
        pieces.push(run.str.slice(done, from), make('mark', {className}, run.str.slice(from, to)));
        done = to;
      }
      if (pieces.length > 0 || spans[i]?.firstElementChild)
        spans[i]?.replaceChildren(...pieces, run.str.slice(done));
      start += textOf(run).length;
    });
    element('text').querySelector('.current')?.scrollIntoView({block: 'center', inline: 'center'});
  }

  /** @param {Job} job */
  async #readText(job) {
    for (let page = this.#runs.length; this.#pages.text && page < this.#pages.count; ++page) {
      job.report(page / this.#pages.count);
      this.#runs[page] = await job.wait(this.#pages.text(page));
    }
  }
}
