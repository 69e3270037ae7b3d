// The page on the desk: its true proportions, orientation and zoom.

'use strict';

// For each of TIFF's orientations: where the canvas's right and down go.
const TURNS = [[1, 0, 0, 1], [-1, 0, 0, 1], [-1, 0, 0, -1], [1, 0, 0, -1],
               [0, 1, 1, 0], [0, 1, -1, 0], [0, -1, -1, 0], [0, -1, 1, 0]];

class Sheet {
  constructor(desk, frame, canvas, onZoom) {
    Object.assign(this, {desk, frame, canvas, onZoom});
    this.zoom = null;  // Screen pixels to a pel, or null to fit the desk.
    this.page = null;
    new ResizeObserver(() => this.layOut()).observe(desk, {box: 'border-box'});
  }

  show(page) {
    this.page = page;
    this.frame.hidden = !page;
    if (!page) return;
    this.paint(page.image);
    this.layOut();
  }

  // Takes ImageData or an ImageBitmap.
  paint(image) {
    [this.canvas.width, this.canvas.height] = [image.width, image.height];
    const context = this.canvas.getContext('2d');
    image.data ? context.putImageData(image, 0, 0) : context.drawImage(image, 0, 0);
  }

  // The middle of the view stays where it is.
  setZoom(zoom) {
    const {desk} = this;
    const across = (desk.scrollLeft + desk.clientWidth / 2) / desk.scrollWidth;
    const down = (desk.scrollTop + desk.clientHeight / 2) / desk.scrollHeight;
    this.zoom = zoom && Math.min(Math.max(zoom, 0.01), 32);
    this.layOut();
    desk.scrollTo(across * desk.scrollWidth - desk.clientWidth / 2, down * desk.scrollHeight - desk.clientHeight / 2);
  }

  layOut() {
    const {page, desk} = this;
    if (!page) return;
    // A fax's pels are not square. The finer direction has one pixel to a pel.
    const tallness = Math.min(Math.max(page.xResolution / page.yResolution || 1, 1 / 16), 16);
    const width = page.width * Math.max(1, 1 / tallness) / devicePixelRatio;
    const height = page.height * Math.max(1, tallness) / devicePixelRatio;
    const [across, down] = page.orientation < 5 ? [width, height] : [height, width];

    const margin = 2 * parseFloat(getComputedStyle(desk).paddingTop) + 1;
    const fitting = Math.min((desk.offsetWidth - margin) / across, (desk.offsetHeight - margin) / down);
    const scale = this.scale = this.zoom ?? Math.min(Math.max(fitting, 0.001), 4 * devicePixelRatio);
    Object.assign(this.frame.style, {width: `${across * scale}px`, height: `${down * scale}px`});
    Object.assign(this.canvas.style, {
      width: `${width * scale}px`,
      height: `${height * scale}px`,
      transform: `translate(-50%, -50%) matrix(${TURNS[page.orientation - 1]}, 0, 0)`,
      imageRendering: scale >= 2 ? 'pixelated' : 'auto',
    });
    this.onZoom(scale);
  }
}
