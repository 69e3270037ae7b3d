// Pinching, on a screen or a touchpad. The browser's own would magnify what is drawn, and blur it.

import {element} from './elements.js';

/** @import {Sheet} from './sheet.js' */

/** @param {TouchList} touches */
function pinchOf({0: a, 1: b}) {
  return {
    x: (a.clientX + b.clientX) / 2,
    y: (a.clientY + b.clientY) / 2,
    span: Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY),
  };
}

/** @param {Sheet} sheet */
export function zoomByPinching(sheet) {
  const desk = element('desk');
  let zoomPerSpan = 0;
  desk.addEventListener(
    'touchstart',
    ({touches}) => {
      if (touches.length === 2) zoomPerSpan = sheet.zoom / pinchOf(touches).span;
    },
    {passive: true},
  );
  desk.addEventListener(
    'touchmove',
    (event) => {
      if (event.touches.length !== 2 || !sheet.page) return;
      if (event.cancelable) event.preventDefault();
      const pinch = pinchOf(event.touches);
      sheet.setZoom(zoomPerSpan * pinch.span, pinch);
    },
    {passive: false},
  );
  desk.addEventListener(
    'wheel',
    (event) => {
      if (!event.ctrlKey || !sheet.page) return;
      event.preventDefault();
      sheet.setZoom(sheet.zoom * Math.exp(-Math.min(Math.max(event.deltaY, -25), 25) / 100), event);
    },
    {passive: false},
  );
}
