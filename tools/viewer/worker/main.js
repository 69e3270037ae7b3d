// Runs the library off the main thread. Each request says all that it needs, so a worker that was
// stopped can simply be replaced.

import {failureOf} from '../failure.js';
import {pictureOfJpegs, pictureOfSource} from './bitmaps.js';
import {Library} from './library.js';
import {toPng} from './png.js';
import {automaticLevels, shade} from './shading.js';
import {withSquarePels} from './square_pels.js';

/** @import {Actions, Contents, Picture, Reply} from '../protocol.js' */

/** @type {Library} */
let library;
/** @type {Contents | undefined} */
let contents;
/** @type {{number: number, picture: Picture} | null} */
let latest = null;

/**
 * @param {number} number
 * @returns {Promise<Picture>}
 */
async function decode(number) {
  const {info, pieces} = await library.page(number);
  if (info.form === 'rows') return {...info, rows: pieces[0]};
  if (info.form === 'jpegs') return pictureOfJpegs(info, pieces);
  return pictureOfSource(
    info,
    pieces.length > 0 ? new Blob(pieces) : (await library.source()).blob,
  );
}

/** @param {number} number */
async function pictureOf(number) {
  if (latest?.number !== number) {
    latest = null; // Two may not fit.
    latest = {number, picture: await decode(number)};
  }
  return latest.picture;
}

/** @type {{[Name in keyof Actions]: (request: Parameters<Actions[Name]>[0]) => Promise<ReturnType<Actions[Name]>>}} */
const actions = {
  open: async () => /** @type {Contents} */ (contents),

  async page({number}) {
    const picture = await pictureOf(number);
    return {...picture, rows: null, levels: automaticLevels(picture)};
  },

  tile: async ({number, tile, levels}) => shade(await pictureOf(number), tile, levels),

  async png({number, orientation, square}) {
    const picture = {...(await pictureOf(number)), orientation};
    return toPng(square ? withSquarePels(picture) : picture);
  },

  source: () => library.source(),
};

/** @param {MessageEvent} message */
async function serve({data: {action, request}}) {
  /** @type {Reply} */
  const reply = {};
  try {
    contents ??= await library.open();
    reply.result = await actions[/** @type {keyof Actions} */ (action)](request);
  } catch (error) {
    reply.failure = failureOf(error);
  }
  reply.damage = library.damage;
  postMessage(reply, reply.result instanceof ImageData ? [reply.result.data.buffer] : []);
}

onmessage = ({data}) => {
  library = new Library(data);
  onmessage = serve;
};
