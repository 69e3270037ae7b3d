// Whatever takes time is a job, which says what it is doing and can be cancelled.

import {element, make} from './elements.js';

/** Ends a job's work. */
export class Stopped extends Error {
  /** @param {boolean} byReader Otherwise its result is merely no longer wanted. */
  constructor(byReader) {
    super('stopped');
    this.byReader = byReader;
  }
}

/** @type {Set<Job>} */
const running = new Set();

export class Job {
  #controller = new AbortController();
  #text = make('span');
  #progress = make('progress');
  #row = make(
    'div',
    {},
    this.#text,
    this.#progress,
    make('button', {onclick: () => this.stop(true)}, 'Cancel'),
  );
  signal = this.#controller.signal;

  /** @param {string} purpose */
  constructor(purpose) {
    this.purpose = purpose;
  }

  /**
   * @param {number} share Of the work that is done, or 0 if that is unknown.
   * @param {string} text
   */
  report(share, text = this.purpose) {
    if (this.#text.textContent !== `${text}…`)
      this.#text.textContent = this.#progress.ariaLabel = `${text}…`;
    if (share > 0) this.#progress.value = share;
    else this.#progress.removeAttribute('value');
  }

  stop(byReader = false) {
    this.#controller.abort(new Stopped(byReader));
  }

  /**
   * Waits for a promise, unless the job is stopped first.
   * @template T
   * @param {Promise<T>} promise
   * @returns {Promise<T>}
   */
  wait(promise) {
    return new Promise((resolve, reject) => {
      const stop = () => reject(this.signal.reason);
      if (this.signal.aborted) stop();
      this.signal.addEventListener('abort', stop);
      promise.then(resolve, reject).finally(() => this.signal.removeEventListener('abort', stop));
    });
  }

  /**
   * @param {(job: Job) => Promise<unknown>} work
   * @param {(error: unknown) => void} fail Hears of the reader's cancelling too.
   */
  async run(work, fail) {
    running.add(this);
    this.report(0);
    element('jobs').append(this.#row);
    try {
      await this.wait(work(this));
    } catch (error) {
      if (!(error instanceof Stopped) || error.byReader) fail(error);
    } finally {
      if (this.#row.contains(document.activeElement)) element('desk').focus();
      this.#row.remove();
      running.delete(this);
    }
  }
}

/** @param {boolean} byReader */
export function stopAll(byReader) {
  for (const job of running) job.stop(byReader);
}
