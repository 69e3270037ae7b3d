// Most programs ignore a PNG's resolution, and so show a fax squashed.

/** @import {Picture} from '../protocol.js' */

/**
 * @param {Uint8Array} from
 * @param {Uint8Array} to
 * @param {Uint32Array} columns For each pel of `to`, that of `from`.
 * @param {number} bits In a pel.
 */
function copyColumns(from, to, columns, bits) {
  const size = bits / 8;
  columns.forEach((column, x) => {
    if (bits === 1) to[x >> 3] |= ((from[column >> 3] << (column & 7)) & 0x80) >> (x & 7);
    else for (let i = 0; i < size; ++i) to[x * size + i] = from[column * size + i];
  });
}

/**
 * Repeats rows or columns, so that no sample is lost or made up.
 * @param {Picture} picture
 * @returns {Picture}
 */
export function withSquarePels(picture) {
  const {resolution} = picture;
  if (!resolution) return picture;
  const finest = Math.max(resolution.x, resolution.y);
  const width = Math.round((picture.width * finest) / resolution.x);
  const height = Math.round((picture.height * finest) / resolution.y);
  const bits = picture.depth * picture.channels;
  const [before, after] = [picture.width, width].map((pels) => Math.ceil((pels * bits) / 8));
  const columns = Uint32Array.from({length: width}, (_, x) => ((x + 0.5) * picture.width) / width);
  const rows = new Uint8Array(after * height);
  for (let y = 0; y < height; ++y) {
    const start = Math.floor(((y + 0.5) * picture.height) / height) * before;
    const from = picture.rows.subarray(start, start + before);
    if (width === picture.width) rows.set(from, y * after);
    else copyColumns(from, rows.subarray(y * after), columns, bits);
  }
  return {...picture, width, height, rows, resolution: {...resolution, x: finest, y: finest}};
}
