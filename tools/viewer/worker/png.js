// Writes a picture as a PNG, with all its bits. A canvas would keep only 8 of them.

/** @import {Picture} from '../protocol.js' */

const CRC_TABLE = Uint32Array.from({length: 256}, (_, value) => {
  for (let bit = 0; bit < 8; ++bit) value = value & 1 ? 0xedb88320 ^ (value >>> 1) : value >>> 1;
  return value;
});

/** @param {number[]} numbers */
function bigEndian(...numbers) {
  return numbers.flatMap((number) => [24, 16, 8, 0].map((shift) => (number >>> shift) & 0xff));
}

/**
 * @param {string} type
 * @param {ArrayLike<number>} data
 */
function chunk(type, data) {
  const bytes = new Uint8Array(12 + data.length);
  bytes.set([...bigEndian(data.length), ...new TextEncoder().encode(type)]);
  bytes.set(data, 8);
  const crc = bytes
    .subarray(4, -4)
    .reduce((sum, byte) => CRC_TABLE[(sum ^ byte) & 0xff] ^ (sum >>> 8), ~0);
  bytes.set(bigEndian(~crc), 8 + data.length);
  return bytes;
}

/** @param {Picture} picture */
function resolutionChunks({resolution}) {
  if (!resolution) return [];
  const {perMetre} = resolution;
  // Without a unit, only the ratio counts.
  const scale = perMetre ? 1 : 10000 / Math.max(resolution.x, resolution.y);
  const [x, y] = [resolution.x, resolution.y].map((value) =>
    Math.max(1, Math.round(value * scale)),
  );
  return [chunk('pHYs', [...bigEndian(x, y), perMetre ? 1 : 0])];
}

/**
 * Exif is a TIFF header and, here, a directory of one entry.
 * @param {Picture} picture
 */
function orientationChunks({orientation}) {
  if (orientation === 1) return [];
  return [
    chunk('eXIf', [
      77,
      77,
      0,
      42,
      0,
      0,
      0,
      8,
      0,
      1,
      1,
      18,
      0,
      3,
      0,
      0,
      0,
      1,
      0,
      orientation,
      0,
      0,
      0,
      0,
      0,
      0,
    ]),
  ];
}

/** @param {Picture} picture */
export async function toPng(picture) {
  const rowBytes = picture.rows.length / picture.height;
  const filtered = new Uint8Array(picture.rows.length + picture.height);
  for (let y = 0; y < picture.height; ++y) {
    filtered.set(picture.rows.subarray(y * rowBytes, (y + 1) * rowBytes), y * (rowBytes + 1) + 1);
  }
  const stream = new Blob([filtered]).stream().pipeThrough(new CompressionStream('deflate'));
  const colourType = [0, 4, 2, 6][picture.channels - 1];
  return new Blob(
    [
      new Uint8Array([0x89, 80, 78, 71, 13, 10, 26, 10]),
      chunk('IHDR', [
        ...bigEndian(picture.width, picture.height),
        picture.depth,
        colourType,
        0,
        0,
        0,
      ]),
      ...resolutionChunks(picture),
      ...orientationChunks(picture),
      chunk('IDAT', new Uint8Array(await new Response(stream).arrayBuffer())),
      chunk('IEND', []),
    ],
    {type: 'image/png'},
  );
}
