"use strict";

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
    if (!figure.hidden) shown++;
  }
  gallery.classList.toggle("few", shown <= 2);
  const count = gallery.querySelector("output");
  if (count) count.textContent = `${shown} of ${figures.length} plots`;
}

for (const gallery of document.querySelectorAll(".gallery")) {
  gallery.addEventListener("change", () => pick(gallery));
  pick(gallery);
}
