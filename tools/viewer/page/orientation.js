// TIFF's eight orientations.

// For each: where a page's right and down go.
const AXES = [
  [1, 0, 0, 1],
  [-1, 0, 0, 1],
  [-1, 0, 0, -1],
  [1, 0, 0, -1],
  [0, 1, 1, 0],
  [0, 1, -1, 0],
  [0, -1, -1, 0],
  [0, -1, 1, 0],
];

/**
 * @param {number} orientation
 * @param {number} quarters Clockwise, from 0.
 */
export function turned(orientation, quarters) {
  let [a, b, c, d] = AXES[orientation - 1];
  for (let i = 0; i < quarters; ++i) [a, b, c, d] = [-b, a, -d, c];
  return 1 + AXES.findIndex((axes) => String(axes) === String([a, b, c, d]));
}

/**
 * The size of a page once it is upright, and what takes it there.
 * @param {number} orientation
 * @param {number} width
 * @param {number} height
 */
export function upright(orientation, width, height) {
  const [a, b, c, d] = AXES[orientation - 1];
  const matrix = new DOMMatrix([
    a,
    b,
    c,
    d,
    -Math.min(0, a * width + c * height),
    -Math.min(0, b * width + d * height),
  ]);
  return orientation < 5 ? {matrix, width, height} : {matrix, width: height, height: width};
}
