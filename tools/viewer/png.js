// Writes a decoded page as a PNG, with all its bits. A canvas would keep only 8 of them.

const CRC_TABLE = Uint32Array.from({length: 256}, (_, value) => {
  for (let bit = 0; bit < 8; ++bit) value = value & 1 ? 0xEDB88320 ^ value >>> 1 : value >>> 1;
  return value;
});

function bigEndian(...numbers) {
  return numbers.flatMap((number) => [24, 16, 8, 0].map((shift) => number >>> shift & 0xFF));
}

function chunk(type, data) {
  const bytes = new Uint8Array(12 + data.length);
  bytes.set([...bigEndian(data.length), ...new TextEncoder().encode(type)]);
  bytes.set(data, 8);
  const crc = bytes.subarray(4, -4).reduce((sum, byte) => CRC_TABLE[(sum ^ byte) & 0xFF] ^ sum >>> 8, ~0);
  bytes.set(bigEndian(~crc), 8 + data.length);
  return bytes;
}

function resolutionChunks({xResolution, yResolution, perMetre}) {
  if (!xResolution) return [];
  // Without a unit, only the ratio counts.
  const scale = perMetre ? 1 : 10000 / Math.max(xResolution, yResolution);
  const [x, y] = [xResolution, yResolution].map((value) => Math.max(1, Math.round(value * scale)));
  return [chunk('pHYs', [...bigEndian(x, y), perMetre ? 1 : 0])];
}

// Exif is a TIFF header and, here, a directory of one entry.
function orientationChunks({orientation}) {
  if (orientation === 1) return [];
  return [chunk('eXIf', [77, 77, 0, 42, 0, 0, 0, 8, 0, 1, 1, 18, 0, 3, 0, 0, 0, 1, 0, orientation, 0, 0, 0, 0, 0, 0])];
}

async function toPng(page) {
  const rowBytes = page.rows.length / page.height;
  const filtered = new Uint8Array(page.rows.length + page.height);
  for (let y = 0; y < page.height; ++y) {
    filtered.set(page.rows.subarray(y * rowBytes, (y + 1) * rowBytes), y * (rowBytes + 1) + 1);
  }
  const stream = new Blob([filtered]).stream().pipeThrough(new CompressionStream('deflate'));
  const colourType = [0, 4, 2, 6][page.channels - 1];
  return new Blob([
    new Uint8Array([0x89, 80, 78, 71, 13, 10, 26, 10]),
    chunk('IHDR', [...bigEndian(page.width, page.height), page.depth, colourType, 0, 0, 0]),
    ...resolutionChunks(page),
    ...orientationChunks(page),
    chunk('IDAT', new Uint8Array(await new Response(stream).arrayBuffer())),
    chunk('IEND', []),
  ], {type: 'image/png'});
}
