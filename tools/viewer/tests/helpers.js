// Runs in the viewer's page, for the tests. It does what a reader would, but takes downloads and
// printing for itself.

const $ = (id) => document.getElementById(id);
const pause = () => new Promise((resolve) => setTimeout(resolve, 2));
const blobs = new Map();
const {createObjectURL} = URL;
const {click} = HTMLAnchorElement.prototype;

URL.createObjectURL = (blob) => {
  const address = createObjectURL(blob);
  blobs.set(address, blob);
  return address;
};
HTMLAnchorElement.prototype.click = function () {
  if (window.test.downloadsAreReal) click.call(this);
  else window.test.download = {name: this.download, blob: blobs.get(this.href)};
};
window.print = () => ++window.test.printings;
addEventListener('error', (event) => window.test.errors.push(event.message));
addEventListener('unhandledrejection', (event) => window.test.errors.push(String(event.reason)));
addEventListener('securitypolicyviolation', (event) => window.test.errors.push(event.blockedURI));

window.test = {
  errors: [],
  printings: 0,

  async idle() {
    do await pause();
    while ($('jobs').hasChildNodes() && !document.querySelector('dialog[open]'));
  },

  async press(id) {
    $(id).click();
    await this.idle();
  },

  // Null if there is none.
  async takeDownload() {
    while (!this.download && $('jobs').hasChildNodes()) await pause();
    await this.idle();
    const {download} = this;
    this.download = null;
    if (!download) return null;
    const reader = new FileReader();
    await new Promise((resolve) => {
      reader.onload = resolve;
      reader.readAsDataURL(download.blob);
    });
    return [download.name, reader.result];
  },

  // The tiles that are drawn, in their places and not turned.
  tiles() {
    const canvas = document.createElement('canvas');
    [canvas.width, canvas.height] = [$('paper').offsetWidth, $('paper').offsetHeight];
    for (const tile of document.querySelectorAll('.tiles canvas')) {
      canvas.getContext('2d').drawImage(tile, tile.offsetLeft, tile.offsetTop);
    }
    return canvas.toDataURL();
  },
};
