// The page's side of a worker that has a .qci open.

import {Fault} from '../failure.js';
import {asset, startWorker} from './assets.js';

/** @import {Actions, Damage, Progress, Reply, Stage} from '../protocol.js' */
/** @import {Job} from './jobs.js' */

/** @type {Partial<Record<Stage, string>>} */
const STAGE_TEXTS = {restoring: 'Restoring the original', mending: 'Trying to mend the file'};

/** @type {Promise<WebAssembly.Module> | undefined} All workers share it. */
let compiled;

export function compileLibrary() {
  return (compiled ??= asset('decoder.wasm').then((code) => WebAssembly.compile(code)));
}

export class Decoder {
  #file;
  #onDamage;
  /** @type {Promise<Worker> | null} */
  #worker = null;
  /** @type {Promise<unknown>} */
  #queue = Promise.resolve();
  /** @type {{job: Job, giveUp(reason: unknown): void} | null} */
  #running = null;

  /**
   * @param {File} file
   * @param {(damage: Damage) => void} onDamage
   */
  constructor(file, onDamage) {
    this.#file = file;
    this.#onDamage = onDamage;
  }

  /**
   * Requests are served in turn. One that is no longer wanted is dropped if it has not begun. Else
   * it is finished, as the next page may learn from it, unless the reader cancels.
   * @template {keyof Actions} Name
   * @param {Name} action
   * @param {Parameters<Actions[Name]>[0]} request
   * @param {Job} job
   */
  ask(action, request, job) {
    const result = this.#queue.then(() => this.#exchange({action, request}, job));
    this.#queue = result.catch(() => {});
    const answer = job.wait(result).catch((error) => {
      const running = this.#running;
      if (error.byReader && running?.job.signal.aborted) running.giveUp(running.job.signal.reason);
      throw error;
    });
    return /** @type {Promise<ReturnType<Actions[Name]>>} */ (answer);
  }

  /** The next request starts another worker. */
  stop() {
    this.#worker?.then(
      (worker) => worker.terminate(),
      () => {},
    );
    this.#worker = null;
  }

  async #start() {
    const module = await compileLibrary();
    const worker = await startWorker('worker.js');
    worker.postMessage({module, file: this.#file});
    return worker;
  }

  /**
   * @param {object} message
   * @param {Job} job
   */
  async #exchange(message, job) {
    job.signal.throwIfAborted();
    const worker = await job.wait((this.#worker ??= this.#start()));
    /** @type {Reply} */
    const reply = await new Promise((resolve, reject) => {
      const giveUp = (/** @type {unknown} */ reason) => {
        this.stop();
        reject(reason);
      };
      this.#running = {job, giveUp};
      worker.onerror = (event) => giveUp(new Error(event.message));
      worker.onmessage = (/** @type {MessageEvent<Reply | Progress>} */ {data}) => {
        if ('stage' in data) job.report(data.share, STAGE_TEXTS[data.stage]);
        else resolve(data);
      };
      worker.postMessage(message);
    }).finally(() => (this.#running = null));
    if (reply.failure?.kind === 'browser') this.stop(); // The module may have stopped halfway.
    if (reply.damage) this.#onDamage(reply.damage);
    if (reply.failure) throw new Fault(reply.failure);
    return reply.result;
  }
}
