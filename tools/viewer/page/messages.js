// The messages above the desk: at most one each about the file, the page, and the latest command.

import {element, make} from './elements.js';

/** @typedef {'file' | 'page' | 'command'} Topic */

/**
 * @param {Topic} topic
 * @param {string} text Nothing clears it.
 * @param {{label: string, run: () => void}} [remedy]
 */
export function say(topic, text = '', remedy) {
  const row = element(`${topic}-message`);
  if (text && text === row.dataset.text) return; // Once dismissed, it stays away.
  if (row.contains(document.activeElement)) element('desk').focus();
  row.dataset.text = text;
  row.replaceChildren();
  if (!text) return;
  const dismiss = () => {
    row.replaceChildren();
    element('desk').focus();
  };
  row.append(make('p', {}, text));
  if (remedy) row.append(make('button', {onclick: remedy.run}, remedy.label));
  row.append(make('button', {className: 'dismiss', ariaLabel: 'Dismiss', onclick: dismiss}, '×'));
}
