// Pages that the browser decodes: JPEGs, and sources in its other formats.

import {Fault} from '../failure.js';

/** @import {Picture, PictureInfo} from '../protocol.js' */

const SIDE = 2048; // Of the canvas that pels are read through.
const MOST_BYTES = 512 << 20;

/**
 * @param {Blob} blob
 * @param {PictureInfo} info
 */
async function decode(blob, {hasHoles}) {
  try {
    return await createImageBitmap(blob, {premultiplyAlpha: 'none'});
  } catch {
    throw new Fault({
      kind: hasHoles ? 'damaged' : 'foreign',
      cause: 'an image that this browser does not read',
    });
  }
}

/**
 * @param {PictureInfo} info
 * @returns {Picture}
 */
function whitePicture(info) {
  const size = info.width * info.height * info.channels;
  if (size > MOST_BYTES)
    throw new Fault({kind: 'limit', cause: `${info.width} by ${info.height} pels`});
  return {...info, depth: 8, least: 0, range: 255, rows: new Uint8Array(size).fill(255)};
}

/**
 * Closes the bitmap. What lies beyond the picture is left out.
 * @param {ImageBitmap} bitmap
 * @param {Picture} picture
 * @param {[number, number]} place
 */
function paste(bitmap, {rows, channels, negative, ...size}, [left, top]) {
  const [across, down] = [
    Math.min(bitmap.width, size.width - left),
    Math.min(bitmap.height, size.height - top),
  ];
  const canvas = new OffscreenCanvas(Math.min(across, SIDE), Math.min(down, SIDE));
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (
    canvas.getContext('2d', {willReadFrequently: true})
  );
  context.globalCompositeOperation = 'copy';
  const flip = negative ? 255 : 0;
  for (let y = 0; y < down; y += SIDE) {
    for (let x = 0; x < across; x += SIDE) {
      context.drawImage(bitmap, -x, -y);
      const {data, width, height} = context.getImageData(
        0,
        0,
        Math.min(SIDE, across - x),
        Math.min(SIDE, down - y),
      );
      for (let line = 0, from = 0; line < height; ++line) {
        let to = ((top + y + line) * size.width + left + x) * channels;
        for (const end = from + 4 * width; from < end; from += 4) {
          for (let channel = 0; channel < channels; ++channel)
            rows[to++] = data[from + channel] ^ flip;
        }
      }
    }
  }
  bitmap.close();
}

/**
 * @param {PictureInfo} info
 * @param {Uint8Array<ArrayBuffer>[]} jpegs
 */
export async function pictureOfJpegs(info, jpegs) {
  const picture = whitePicture(info);
  let shown = 0;
  for (const [i, jpeg] of jpegs.entries()) {
    try {
      paste(await decode(new Blob([jpeg]), info), picture, info.places[i]);
      ++shown;
    } catch (error) {
      if (!info.hasHoles || (shown === 0 && i === jpegs.length - 1)) throw error;
    }
  }
  return picture;
}

/**
 * @param {PictureInfo} info Of which only the orientation and resolution count.
 * @param {Blob} source
 */
export async function pictureOfSource(info, source) {
  const bitmap = await decode(source, info);
  const [first] = new Uint8Array(await source.slice(0, 1).arrayBuffer());
  const isJpeg = first === 0xff;
  // The browser has turned it upright.
  let {resolution} = info;
  if (resolution && info.orientation > 4)
    resolution = {...resolution, x: resolution.y, y: resolution.x};
  const {width, height} = bitmap;
  const picture = whitePicture({
    ...info,
    width,
    height,
    resolution,
    orientation: 1,
    negative: false,
    channels: isJpeg ? 3 : 4,
  });
  paste(bitmap, picture, [0, 0]);
  return picture;
}
