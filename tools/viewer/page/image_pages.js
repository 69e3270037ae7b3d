// The pages of a TIFF, a JPEG or any other image file. The worker holds their pels.

import {pictureWarnings} from './wording.js';

/** @import {Levels} from '../protocol.js' */
/** @import {Decoder} from './decoder.js' */
/** @import {Job} from './jobs.js' */
/** @import {Page, Pages} from './types.js' */

const INCHES_IN_A_METRE = 100 / 2.54;

/** @implements {Pages} */
export class ImagePages {
  /** @type {Levels | null} */
  levels = null;
  #decoder;

  /**
   * @param {Decoder} decoder
   * @param {number} count
   */
  constructor(decoder, count) {
    this.#decoder = decoder;
    this.count = count;
  }

  /**
   * @param {number} number
   * @param {Job} loading
   * @returns {Promise<Page>}
   */
  async page(number, loading) {
    const picture = await this.#decoder.ask('page', {number}, loading);
    const {resolution, levels: automatic} = picture;
    const levels = automatic && (() => this.levels ?? automatic);
    // A fax's pels are not square. At 100%, the finer direction has one of the screen's pixels to a pel.
    const tallness = resolution ? Math.min(Math.max(resolution.x / resolution.y, 1 / 16), 16) : 1;
    return {
      width: (picture.width * Math.max(1, 1 / tallness)) / devicePixelRatio,
      height: (picture.height * Math.max(1, tallness)) / devicePixelRatio,
      orientation: picture.orientation,
      widthInInches: resolution?.perMetre
        ? (picture.width / resolution.x) * INCHES_IN_A_METRE
        : null,
      finestZoom: devicePixelRatio,
      levels: levels ?? undefined,
      pels: {
        areSquare: Math.abs(tallness - 1) < 0.01,
        png: (orientation, square, job) =>
          this.#decoder.ask('png', {number, orientation, square}, job),
      },
      draw: async (canvas, tile, job) => {
        const image = await this.#decoder.ask(
          'tile',
          {number, tile, levels: levels?.() ?? null},
          job,
        );
        canvas.getContext('2d')?.putImageData(image, 0, 0);
      },
      warnings: () => pictureWarnings(picture),
      release() {},
    };
  }
}
