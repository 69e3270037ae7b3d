// The WebAssembly module, with one file open in it.

import create from 'decoder';
import {Fault} from '../failure.js';
import {Blocks} from './blocks.js';

/** @import {Exports} from 'decoder' */
/** @import {Contents, Damage, PictureInfo, Reply, Source, Stage, Start} from '../protocol.js' */

/** @type {Stage[]} */
const STAGES = ['decoding', 'restoring', 'mending'];

// A browser may keep blobs on its disk, so a large source is gathered in several.
const MOST_LOOSE_BYTES = 32 << 20;

export class Library {
  /** @type {Damage | undefined} */
  damage;
  #exports;
  #size;
  /** @type {Reply} */
  #reply = {};
  /** @type {Uint8Array<ArrayBuffer>[]} */
  #given = [];
  /** @type {Blob[] | null} Only while a source is given. */
  #gathered = null;

  /** @param {Start} start */
  constructor({module, file}) {
    const blocks = new Blocks(file);
    this.#size = file.size;
    this.#exports = create({
      instantiateWasm(imports, done) {
        const instance = new WebAssembly.Instance(module, imports);
        done(instance);
        return instance.exports;
      },
      host: {
        read: blocks.read.bind(blocks),
        give: (/** @type {Uint8Array<ArrayBuffer>} */ bytes) => this.#take(bytes),
        takeBack: () => {
          this.#given = [];
          this.#gathered &&= [];
        },
        reply: (/** @type {Uint8Array} */ json) => {
          this.#reply = JSON.parse(new TextDecoder().decode(json));
        },
        report: (/** @type {number} */ stage, /** @type {number} */ share) => {
          postMessage({stage: STAGES[stage], share});
        },
      },
    });
  }

  async open() {
    return /** @type {Contents} */ (
      await this.#call((exports) => exports._viewer_open(this.#size))
    );
  }

  /** @param {number} number */
  async page(number) {
    const info = /** @type {PictureInfo} */ (
      await this.#call((exports) => exports._viewer_page(number))
    );
    return {info, pieces: this.#given.splice(0)};
  }

  /** @returns {Promise<Source>} */
  async source() {
    this.#gathered = [];
    try {
      const whole = Boolean(await this.#call((exports) => exports._viewer_source()));
      // Browsers guess at a blob that has no type, and add an extension to suit their guess.
      return {
        whole,
        blob: new Blob([...this.#gathered, ...this.#given], {type: 'application/octet-stream'}),
      };
    } finally {
      this.#gathered = null;
      this.#given = [];
    }
  }

  /** @param {Uint8Array<ArrayBuffer>} bytes */
  #take(bytes) {
    this.#given.push(bytes);
    if (
      this.#gathered &&
      this.#given.reduce((sum, {length}) => sum + length, 0) > MOST_LOOSE_BYTES
    ) {
      this.#gathered.push(new Blob(this.#given.splice(0)));
    }
  }

  /** @param {(exports: Exports) => void} call */
  async #call(call) {
    call(await this.#exports);
    const {result, failure, damage} = this.#reply;
    this.damage = damage;
    if (failure) throw new Fault(failure);
    return result;
  }
}
