// The viewer's buttons and keys, and its dealings with the worker. Whatever comes from a file is
// only ever set as text.

const $ = (id) => document.getElementById(id);
const ZOOM_STEP = Math.SQRT2;
const workerAddress = URL.createObjectURL(new Blob([$('worker-source').textContent]));
const sheet = new Sheet($('desk'), $('sheet'), $('canvas'), (scale) => {
  $('actual').textContent = `${Math.round(100 * scale)}%`;
});

// An open file, with a worker of its own.
class OpenFile {
  constructor(file) {
    this.file = file;
    this.count = 0;
    this.number = 0;
    this.waiting = new Map();
    this.requests = 0;
    this.worker = new Worker(workerAddress);
    this.worker.onmessage = ({data: {id, reply, share}}) => {
      if (!reply) return void ($('progress').value = share);
      this.waiting.get(id)(reply);
      this.waiting.delete(id);
    };
    this.worker.onerror = (event) => finish(`The decoder cannot run in this browser: ${event.message}`);
  }

  ask(action, details) {
    this.worker.postMessage({id: ++this.requests, action, ...details});
    return new Promise((resolve) => this.waiting.set(this.requests, resolve));
  }
}

let current = null;

function begin() {
  $('progress').removeAttribute('value');
  $('progress').hidden = false;
  $('desk').ariaBusy = true;
}

function finish(...messages) {
  $('message').textContent = messages.filter(Boolean).join('\n');
  $('message').hidden = !$('message').textContent;
  $('progress').hidden = true;
  $('desk').ariaBusy = false;
}

function show(page) {
  document.body.classList.toggle('has-page', Boolean(page));
  $('save').disabled = !page?.size;
  $('window').hidden = !page?.window;
  if (page?.window) {
    for (const end of ['black', 'white']) $(end).value = Math.round(page.window[end] * page.range / 65535 + page.least);
  }
  sheet.show(page);
}

async function openFile(file) {
  if (!file) return;
  current?.worker.terminate();
  URL.revokeObjectURL(current?.sourceAddress);
  const opened = current = new OpenFile(file);
  document.title = $('name').textContent = $('name').title = file.name;
  $('welcome').hidden = true;
  document.body.classList.remove('has-file');
  $('info').textContent = '';
  show(null);
  begin();
  const about = await opened.ask('open', {file});
  if (opened !== current) return;
  if (about.error) return finish(about.error);
  Object.assign(opened, about);
  $('info').textContent = about.info;
  $('count').textContent = $('number').max = about.count;
  document.body.classList.add('has-file');
  sheet.zoom = null;
  about.count > 0 ? turnTo(0) : showStoredSource(opened);
}

// A source that no model made smaller is held as it is. Browsers can show some of those themselves.
async function showStoredSource(opened) {
  const {blob, error} = await opened.ask('source');
  const image = blob && await createImageBitmap(blob).catch(() => null);
  if (opened !== current) return;
  $('count').textContent = $('number').value = 1;
  $('previous').disabled = $('next').disabled = true;
  if (image) show({image, width: image.width, height: image.height, orientation: 1});
  finish(opened.warning, image ? '' : error ?? 'This file holds its source as it is, in a format that the browser cannot show.');
  if (!blob) return;
  opened.sourceAddress = URL.createObjectURL(blob);
  const link = Object.assign(document.createElement('a'), {textContent: 'Save the source', download: stem(), href: opened.sourceAddress});
  $('message').append(image ? 'This file holds its source as it is. ' : ' ', link);
  $('message').hidden = false;
}

async function turnTo(wanted) {
  const opened = current;
  if (!opened?.count) return;
  const number = opened.number = Math.min(Math.max(Math.floor(wanted) || 0, 0), opened.count - 1);
  $('number').value = number + 1;
  $('previous').disabled = number === 0;
  $('next').disabled = number === opened.count - 1;
  begin();
  const page = await opened.ask('decode', {number});
  if (opened !== current || page.superseded || number !== opened.number) return;
  show(page.error ? null : page);
  $('desk').scrollTop = 0;
  $('canvas').dataset.milliseconds = page.milliseconds;
  finish(opened.warning, page.error, page.warning);
}

async function applyWindow() {
  const {page} = sheet;
  const [black, white] = ['black', 'white'].map((end) => ($(end).valueAsNumber - page.least) * 65535 / page.range);
  if (!Number.isFinite(black + white) || black === white) return;
  const {image} = await current.ask('shade', {window: {black, white}});
  if (image && page === sheet.page) sheet.paint(image);
}

function stem() {
  return current.file.name.replace(/\.qci$/i, '');
}

async function savePage() {
  const download = `${stem().replace(/\.[^.]*$/, '')}.page${current.number + 1}.png`;
  const {blob, error} = await current.ask('png');
  if (error) return finish(error);
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement('a'), {download, href}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

const commands = {
  'open': () => $('file').click(),
  'previous': () => turnTo(current?.number - 1),
  'next': () => turnTo(current?.number + 1),
  'smaller': () => sheet.setZoom(sheet.scale / ZOOM_STEP),
  'larger': () => sheet.setZoom(sheet.scale * ZOOM_STEP),
  'actual': () => sheet.setZoom(1),
  'fit': () => sheet.setZoom(null),
  'save': savePage,
  'toggle-info': () => $('toggle-info').ariaExpanded = !($('info').hidden = !$('info').hidden),
};
const KEYS = {'PageUp': 'previous', 'PageDown': 'next', 'ArrowLeft': 'previous', 'ArrowRight': 'next',
              '-': 'smaller', '+': 'larger', '=': 'larger', '1': 'actual', '0': 'fit'};

for (const [id, command] of Object.entries(commands)) $(id).onclick = command;
$('file').onchange = () => {
  openFile($('file').files[0]);
  $('file').value = '';  // So that the same file can be chosen again.
};
$('number').onchange = () => turnTo($('number').valueAsNumber - 1);
$('black').onchange = $('white').onchange = applyWindow;

addEventListener('keydown', (event) => {
  const scrolls = event.key.startsWith('Arrow') && $('desk').scrollWidth > $('desk').clientWidth;
  if (!KEYS[event.key] || scrolls || event.target.tagName === 'INPUT' || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  $(KEYS[event.key]).click();
});
addEventListener('dragover', (event) => {
  event.preventDefault();
  document.body.classList.add('dragging');
});
addEventListener('dragleave', () => document.body.classList.remove('dragging'));
addEventListener('drop', (event) => {
  event.preventDefault();
  document.body.classList.remove('dragging');
  openFile(event.dataTransfer.files[0]);
});
