// Turns a picture into a screen's pixels. Each is the mean of the pels that it covers, laid on white.

/** @import {Levels, Picture, Tile} from '../protocol.js' */

// Where a pixel covers more rows than this, only so many are looked at.
const MOST_ROWS = 16;

/**
 * Deep gray seldom fills its range. These levels leave out one pel in a thousand at each end.
 * @param {Picture} picture
 * @returns {Levels | null}
 */
export function automaticLevels({rows, depth, channels, width, height, least, range}) {
  if (depth < 16 || channels > 2) return null;
  const counts = new Uint32Array(65536);
  for (let i = 0; i < rows.length; i += 2 * channels) ++counts[(rows[i] << 8) | rows[i + 1]];
  const walk = (/** @type {number} */ level, /** @type {number} */ step) => {
    for (let left = (width * height) / 1000; (left -= counts[level]) >= 0;) level += step;
    return least + Math.round((level * range) / 65535);
  };
  const [black, white] = [walk(0, 1), walk(65535, -1)];
  return white > black ? {black, white} : {black: least, white: least + range};
}

/**
 * How far each sample lies from white, in 0 to 255.
 * @param {Picture} picture
 * @param {Levels | null} levels
 */
function inkTable({depth, least, range}, levels) {
  const {black, white} = levels ?? {black: least, white: least + range};
  const top = 2 ** depth - 1;
  return new Uint8ClampedArray(top + 1).map(
    (_, level) => (255 * (white - least - (level * range) / top)) / (white - black),
  );
}

/** @typedef {(y: number, weight: number, sums: Float32Array) => void} AddInk */

/**
 * @param {Picture} picture
 * @param {number} first A multiple of 8.
 * @returns {AddInk}
 */
function bilevelInk({rows, height}, first) {
  return (y, weight, sums) => {
    let at = y * (rows.length / height) + first / 8;
    for (let x = 0; x < sums.length; x += 8) {
      for (let black = rows[at++] ^ 0xff; black !== 0; black &= black - 1) {
        const column = x + Math.clz32(black & -black) - 24;
        if (column < sums.length) sums[column] += 255 * weight;
      }
    }
  };
}

/**
 * @param {Picture} picture
 * @param {number} first
 * @param {Uint8ClampedArray} inks
 * @returns {AddInk}
 */
function shadedInk({rows, width, channels, depth}, first, inks) {
  const size = depth / 8;
  const colours = channels > 2 ? 3 : 1;
  return (y, weight, sums) => {
    let at = (y * width + first) * channels * size;
    for (let i = 0; i < sums.length; at += (channels - colours) * size) {
      const share = channels === colours ? weight : (weight * rows[at + colours * size]) / 255;
      for (const end = i + colours; i < end; at += size) {
        sums[i++] += share * inks[size === 1 ? rows[at] : (rows[at] << 8) | rows[at + 1]];
      }
    }
  };
}

/**
 * Adds up the picture's rows from `top` to `bottom`, with weights that sum to 1.
 * @param {AddInk} addInk
 * @param {number} top
 * @param {number} bottom
 * @param {Float32Array} sums
 */
function averageRows(addInk, top, bottom, sums) {
  const tall = bottom - top;
  sums.fill(0);
  if (tall > MOST_ROWS) {
    for (let i = 0.5; i < MOST_ROWS; ++i)
      addInk(Math.floor(top + (i * tall) / MOST_ROWS), 1 / MOST_ROWS, sums);
    return;
  }
  for (let y = Math.floor(top); y < bottom; ++y)
    addInk(y, (Math.min(y + 1, bottom) - Math.max(y, top)) / tall, sums);
}

/**
 * @param {Picture} picture
 * @param {Tile} tile
 * @param {Levels | null} levels
 */
export function shade(picture, tile, levels) {
  const column = (/** @type {number} */ x) => ((tile.x + x) * picture.width) / tile.across;
  const row = (/** @type {number} */ y) => ((tile.y + y) * picture.height) / tile.down;
  const first = Math.floor(column(0) / 8) * 8;
  const edges = Float64Array.from({length: tile.width + 1}, (_, x) => column(x) - first);
  const colours = picture.channels > 2 ? 3 : 1;
  const sums = new Float32Array(colours * Math.ceil(edges[tile.width]));
  const addInk =
    picture.depth === 1
      ? bilevelInk(picture, first)
      : shadedInk(picture, first, inkTable(picture, levels));

  const image = new ImageData(tile.width, tile.height);
  const {data} = image;
  const perPel = tile.across / picture.width;
  for (let y = 0, to = 0; y < tile.height; ++y) {
    averageRows(addInk, row(y), row(y + 1), sums);
    for (let x = 0; x < tile.width; ++x, to += 4) {
      const left = edges[x];
      const right = edges[x + 1];
      for (let colour = 0; colour < colours; ++colour) {
        let ink = 0;
        for (let pel = Math.floor(left); pel < right; ++pel) {
          ink += sums[pel * colours + colour] * (Math.min(pel + 1, right) - Math.max(pel, left));
        }
        data[to + colour] = 255 - ink * perPel;
      }
      if (colours === 1) data[to + 1] = data[to + 2] = data[to];
      data[to + 3] = 255;
    }
  }
  return image;
}
