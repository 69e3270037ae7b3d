// Turns a decoded page into the pels of a canvas.

// Browsers refuse larger canvases.
const MOST_CANVAS_SIDE = 16384;
const MOST_CANVAS_PELS = 2 ** 26;

// Deep pages seldom fill their range. The window leaves out one pel in a thousand at each end.
function automaticWindow(page) {
  if (page.depth < 16 || page.channels > 2) return null;
  const counts = new Uint32Array(65536);
  for (let i = 0; i < page.rows.length; i += 2 * page.channels) ++counts[page.rows[i] << 8 | page.rows[i + 1]];
  const walk = (level, step) => {
    for (let left = page.width * page.height / 1000; (left -= counts[level]) >= 0;) level += step;
    return level;
  };
  const [black, white] = [walk(0, 1), walk(65535, -1)];
  return white > black ? {black, white} : {black: 0, white: 65535};
}

// Fills `rgba` with row y.
function shadeRow(page, y, shades, rgba) {
  const {rows, width, channels, depth} = page;
  let at = y * (rows.length / page.height);
  if (depth === 1) {
    const pels = new Uint32Array(rgba.buffer, rgba.byteOffset, width);
    for (let x = 0; x < width; ++x) pels[x] = rows[at + (x >> 3)] & 0x80 >> (x & 7) ? 0xFFFFFFFF : 0xFF000000;
    return;
  }
  const size = depth / 8;
  const shade = size === 1 ? (i) => rows[i] : (i) => shades[rows[i] << 8 | rows[i + 1]];
  const colourStep = channels > 2 ? size : 0;
  for (let x = 0; x < 4 * width; x += 4, at += channels * size) {
    rgba[x] = shade(at);
    rgba[x + 1] = shade(at + colourStep);
    rgba[x + 2] = shade(at + 2 * colourStep);
    rgba[x + 3] = channels % 2 ? 255 : rows[at + (channels - 1) * size];
  }
}

// Each pel of the result is the mean of a square of `factor` by `factor`.
function shadeReduced(page, shades, factor) {
  const image = new ImageData(Math.ceil(page.width / factor), Math.ceil(page.height / factor));
  const row = new Uint8ClampedArray(4 * page.width);
  for (let y = 0; y < image.height; ++y) {
    const sums = new Float64Array(4 * image.width);
    const counts = new Float64Array(image.width);
    for (let line = y * factor; line < Math.min((y + 1) * factor, page.height); ++line) {
      shadeRow(page, line, shades, row);
      for (let x = 0; x < page.width; ++x) {
        const column = Math.floor(x / factor);
        for (let channel = 0; channel < 4; ++channel) sums[4 * column + channel] += row[4 * x + channel];
        ++counts[column];
      }
    }
    image.data.set(sums.map((sum, i) => sum / counts[i >> 2]), 4 * y * image.width);
  }
  return image;
}

function shade(page, window) {
  const {black, white} = window ?? {black: 0, white: 65535};
  const shades = page.depth < 16 ? null :
    Uint8ClampedArray.from({length: 65536}, (_, level) => 255 * (level - black) / (white - black));
  const factor = Math.ceil(Math.max(page.width / MOST_CANVAS_SIDE, page.height / MOST_CANVAS_SIDE,
                                    Math.sqrt(page.width * page.height / MOST_CANVAS_PELS)));
  if (factor > 1) return shadeReduced(page, shades, factor);
  const image = new ImageData(page.width, page.height);
  for (let y = 0; y < page.height; ++y) shadeRow(page, y, shades, image.data.subarray(4 * y * page.width));
  return image;
}
