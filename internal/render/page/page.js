"use strict";

/**
 * The values of a plot, as package chart writes them. Every list of numbers holds whole steps, each less the one before.
 * @typedef {Object} Readout
 * @property {Steps} frame - left, right, bottom and top, in ten-thousandths of the picture
 * @property {Steps} powers - of ten, which make a step across and a step up
 * @property {Steps} across - the range of the horizontal axis
 * @property {Steps} up - that of the vertical axis
 * @property {string[]} axes - their labels
 * @property {Steps} x - where the texts are
 * @property {Steps} y - their heights, if they are tips; otherwise they name places
 * @property {string[]} texts
 * @property {{label: string[], x?: Steps, y: Steps, high?: Steps}[]} tracks - one without x has the x before it
 */
/** @typedef {(number|null)[]} Steps */
/** @typedef {{x: number, y?: number, text: string}} Stop - a place to read out, in shares of the picture */

/** @type {WeakMap<Element, string>} the pictures of figures that have not been shown yet */
const unshown = new WeakMap();
/** @type {WeakMap<Element, Stop[]>} */
const knownStops = new WeakMap();
const cursor = Object.assign(document.createElement("div"), { className: "cursor", hidden: true });
const readout = Object.assign(document.createElement("div"), { className: "readout", hidden: true, role: "status" });
/** @type {{picture: Element, index: number}|null} */
let reading = null;

/**
 * Shows the plots that have the tag of every picker's choice.
 * @param {Element} gallery
 * @returns {void}
 */
function pick(gallery) {
  const wanted = Array.from(gallery.querySelectorAll("select"), (menu) => menu.value).filter(Boolean);
  const figures = gallery.querySelectorAll("figure");
  let shown = 0;
  for (const figure of figures) {
    const tags = figure.dataset.tags.split(" ");
    figure.hidden = !wanted.every((tag) => tags.includes(tag));
    if (figure.hidden) continue;
    shown++;
    if (unshown.has(figure)) {
      figure.insertAdjacentHTML("beforeend", unshown.get(figure));
      figure.querySelector(":scope > svg").tabIndex = 0;
      unshown.delete(figure);
    }
  }
  gallery.classList.toggle("few", shown <= 2);
  const count = gallery.querySelector("output");
  if (count) count.textContent = `${shown} of ${figures.length} plots`;
}

/**
 * Decompresses the pictures of the figures that are hidden when the page opens.
 * @param {Element} gallery
 * @returns {Promise<void>}
 */
async function unpack(gallery) {
  const packed = gallery.querySelector(".packed");
  if (!packed) return;
  const figures = gallery.querySelectorAll("figure[hidden]");
  const letters = atob(packed.value);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  const pictures = (await new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).text()).split("\0");
  figures.forEach((figure, i) => unshown.set(figure, pictures[i]));
  packed.remove();
  pick(gallery);
}

/**
 * @param {Steps} steps
 * @returns {Steps} their running sums
 */
function summed(steps) {
  let sum = 0;
  return steps.map((step) => (step === null ? null : (sum += step)));
}

/**
 * Lists a picture's stops in the order in which the arrow keys visit them.
 * @param {Element} picture
 * @returns {Stop[]}
 */
function stopsOf(picture) {
  if (knownStops.has(picture)) return knownStops.get(picture);
  /** @type {Readout} */
  const data = JSON.parse(picture.nextElementSibling.value);
  const [left, right, bottom, top] = summed(data.frame).map((n) => n / 1e4);
  const [[xPower, yPower], [x0, x1], [y0, y1]] = [data.powers, data.across, data.up].map(summed);
  const across = (x) => left + ((right - left) * (x - x0)) / (x1 - x0);
  const up = (y) => bottom + ((top - bottom) * (y - y0)) / (y1 - y0);
  const number = (n, power) => String(Number(`${n}e${power}`)).replace(/^-/, "−");
  let places = summed(data.x);
  const stops = summed(data.y).map((y, i) => ({ x: across(places[i]), y: up(y), text: data.texts[i] }));
  const names = new Map(places.map((x, i) => [x, data.texts[i]]));
  const lines = new Map();
  for (const track of data.tracks) {
    if (track.x) places = summed(track.x);
    const high = track.high && summed(track.high);
    summed(track.y).forEach((y, i) => {
      const x = places[i];
      if (y === null || x === null || x < x0 || x > x1 || high?.[i] === null) return;
      if (!lines.has(x)) lines.set(x, [names.get(x) ?? `${data.axes[0]}: ${number(x, xPower)}`]);
      lines.get(x).push(`${track.label[0] || data.axes[1]}: ${number(y, yPower)}${high ? ` to ${number(high[i], yPower)}` : ""}`);
    });
  }
  for (const [x, texts] of [...lines].sort((a, b) => a[0] - b[0])) stops.push({ x: across(x), text: texts.join("\n") });
  knownStops.set(picture, Object.assign(stops, { top, bottom }));
  return stops;
}

/** @returns {void} */
function stopReading() {
  reading = null;
  cursor.hidden = readout.hidden = true;
}

/**
 * Marks one stop, and shows its values beside it.
 * @param {Element} picture
 * @param {number} index
 * @returns {void}
 */
function read(picture, index) {
  const stops = stopsOf(picture);
  const stop = stops[index];
  if (!stop) return stopReading();
  reading = { picture, index };
  const box = picture.getBoundingClientRect();
  const isPoint = stop.y !== undefined;
  const [x, y] = [box.left + stop.x * box.width, box.top + (stop.y ?? stops.top) * box.height];
  cursor.hidden = readout.hidden = false;
  cursor.classList.toggle("point", isPoint);
  Object.assign(cursor.style, { left: `${x}px`, top: `${y}px`, height: `${isPoint ? 12 : (stops.bottom - stops.top) * box.height}px` });
  readout.textContent = stop.text;
  const { offsetWidth: width, offsetHeight: height } = readout;
  const fitsRight = x + 12 + width < document.documentElement.clientWidth;
  readout.style.left = `${Math.max(fitsRight ? x + 12 : x - 12 - width, 4)}px`;
  readout.style.top = `${Math.max(Math.min(isPoint ? y + 10 : y, innerHeight - height - 4), 4)}px`;
}

/**
 * Reads the stop that is nearest to the pointer.
 * @param {PointerEvent} event
 * @returns {void}
 */
function point(event) {
  const picture = event.target.closest?.("figure > svg");
  if (!picture) return stopReading();
  const box = picture.getBoundingClientRect();
  const distances = stopsOf(picture).map((stop) =>
    Math.hypot(box.left + stop.x * box.width - event.clientX, stop.y === undefined ? 0 : 3 * (box.top + stop.y * box.height - event.clientY)));
  read(picture, distances.indexOf(Math.min(...distances)));
}

/**
 * Moves along the stops of the picture that has the focus.
 * @param {KeyboardEvent} event
 * @returns {void}
 */
function step(event) {
  const picture = event.target;
  if (event.key === "Escape") return stopReading();
  if (!picture.matches("figure > svg") || event.altKey || event.ctrlKey || event.metaKey) return;
  const [at, last] = [reading?.picture === picture ? reading.index : -1, stopsOf(picture).length - 1];
  const next = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: last }[event.key];
  if (next === undefined) return;
  event.preventDefault();
  read(picture, Math.max(Math.min(next, last), 0));
}

/**
 * Opens the section that a link leads to.
 * @param {string} hash
 * @returns {void}
 */
function unfold(hash) {
  const details = document.getElementById(hash.slice(1))?.querySelector("details");
  if (details) details.open = true;
}

document.body.append(cursor, readout);
for (const picture of document.querySelectorAll("figure > svg")) picture.tabIndex = 0;
for (const gallery of document.querySelectorAll(".gallery")) {
  gallery.addEventListener("change", () => pick(gallery));
  unpack(gallery);
  pick(gallery);
}
for (const link of document.links) link.addEventListener("click", () => unfold(link.hash));
unfold(location.hash);
addEventListener("pointermove", point);
addEventListener("pointerdown", point);
addEventListener("keydown", step);
addEventListener("focusout", stopReading);
addEventListener("scroll", () => reading && read(reading.picture, reading.index), true);
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details:not([open])");
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});
