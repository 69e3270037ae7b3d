// Joins the viewer's buttons and fields to what they do.

import {asset} from './assets.js';
import {compileLibrary} from './decoder.js';
import {droppedEntries, entriesOf} from './dropping.js';
import {ask, element, expand, field} from './elements.js';
import {FileList} from './file_list.js';
import {zoomByPinching} from './gestures.js';
import {obeyKeys} from './keys.js';
import {say} from './messages.js';
import {runCommand, Viewer} from './viewer.js';

/** @import {Entry} from './dropping.js' */

const ZOOM_STEP = Math.SQRT2;

const viewer = new Viewer();
const {sheet} = viewer;
const files = new FileList((file) => viewer.open(file));

/** @param {Entry[]} entries */
function take(entries) {
  if (!files.take(entries)) say('command', 'There are no .qci files in that folder.');
}

/** @param {boolean} [wanted] */
function showFind(wanted) {
  if (expand('toggle-find', wanted)) {
    field('words').focus();
    field('words').select();
  } else {
    viewer.reading?.find('');
    element('desk').focus();
  }
}

function goToTypedNumber() {
  const {reading} = viewer;
  const typed = field('number').value.trim();
  reading?.goTo(/^\d+$/.test(typed) ? Number(typed) - 1 : reading.number);
}

function takeTypedLevels() {
  const [black, white] = [field('black').valueAsNumber, field('white').valueAsNumber];
  if (Number.isFinite(black + white) && black !== white) viewer.reading?.setLevels({black, white});
}

async function showLicences() {
  element('licence-texts').textContent = new TextDecoder().decode(await asset('licences.txt'));
  ask('licence-dialog');
}

/** @type {Record<string, () => unknown>} */
const commands = {
  'open': () => field('file').click(),
  'choose': () => field('file').click(),
  'open-folder': () => field('folder').click(),
  'choose-folder': () => field('folder').click(),
  'toggle-files': () => expand('toggle-files'),
  'save-original': () => viewer.saveOriginal(),
  'toggle-more': () => expand('toggle-more'),
  'previous': () => viewer.reading?.goTo(viewer.reading.number - 1),
  'next': () => viewer.reading?.goTo(viewer.reading.number + 1),
  'smaller': () => sheet.setZoom(sheet.zoom / ZOOM_STEP),
  'larger': () => sheet.setZoom(sheet.zoom * ZOOM_STEP),
  'actual': () => sheet.setZoom(1),
  'fit': () => sheet.setZoom(null),
  'turn': () => viewer.reading?.turn(1),
  'toggle-find': () => showFind(),
  'print': () => viewer.print(),
  'save-page': () => viewer.savePage(),
  'toggle-info': () => expand('toggle-info'),
  'reset-levels': () => viewer.reading?.setLevels(null),
  'find-previous': () => viewer.reading?.find(field('words').value, -1),
  'find-next': () => viewer.reading?.find(field('words').value, 1),
  'close-find': () => showFind(false),
  'licences': showLicences,
};
for (const [id, command] of Object.entries(commands)) {
  const button = element(id);
  button.onclick = () => {
    if (button.getAttribute('aria-disabled') === 'true') {
      if (id === 'save-original') say('command', `${button.title}.`);
      return;
    }
    if (element('more').contains(button) && id !== 'turn') expand('toggle-more', false);
    command();
  };
}
for (const button of document.querySelectorAll('dialog [type=button]')) {
  button.addEventListener('click', () => button.closest('dialog')?.close());
}

for (const picker of [field('file'), field('folder')]) {
  picker.onchange = () => {
    take(entriesOf(picker.files ?? []));
    picker.value = ''; // So that the same can be chosen again.
  };
}
field('number').onfocus = () => field('number').select();
field('number').onblur = goToTypedNumber;
field('number').onkeydown = ({key}) => void (key === 'Enter' && element('desk').focus());
field('words').onkeydown = ({key, shiftKey}) =>
  void (key === 'Enter' && viewer.reading?.find(field('words').value, shiftKey ? -1 : 1));
field('black').onchange = field('white').onchange = takeTypedLevels;

addEventListener('dragover', (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  document.body.classList.add('dragging');
});
addEventListener('dragleave', () => document.body.classList.remove('dragging'));
addEventListener('drop', (event) => {
  const dropped = event.dataTransfer;
  if (!dropped?.types.includes('Files')) return;
  event.preventDefault();
  document.body.classList.remove('dragging');
  runCommand('Listing the files', 'file', async (job) => take(await droppedEntries(dropped, job)));
});
obeyKeys(viewer, files, showFind);
zoomByPinching(sheet);

element('needs-scripts').remove();
compileLibrary().catch(() =>
  say('file', 'This browser is too old for the viewer, or has WebAssembly switched off.'),
);
