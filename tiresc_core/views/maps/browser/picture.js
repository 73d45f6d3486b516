// Saves the map with its caption and legend as a PNG file, with no server and no internet.
// A copy of the page goes into an SVG image as a `foreignObject`, which the browser then paints on a canvas.
const PICTURE_SCALE = 2; // sharp on a slide
const NOT_IN_PICTURES = "script, .toolbar, .corner, .leaflet-control-zoom, .leaflet-tooltip";

// A copy of a canvas is blank, so each is replaced by an image of what it shows.
function copyOfPage() {
  const copy = document.body.cloneNode(true);
  const canvases = document.body.querySelectorAll("canvas");
  copy.querySelectorAll("canvas").forEach((blank, number) => {
    const image = Object.assign(element("img", blank.className), { src: canvases[number].toDataURL() });
    image.style.cssText = `${blank.style.cssText}; position: absolute; left: 0; top: 0`;
    blank.replaceWith(image);
  });
  for (const control of copy.querySelectorAll(NOT_IN_PICTURES)) control.remove();
  for (const style of document.head.querySelectorAll("style")) copy.prepend(style.cloneNode(true));
  return copy;
}

// The page as it is at this moment, as an image that is still to be decoded. A `note` is added to the caption.
function snapshot(note) {
  const width = document.body.clientWidth;
  const top = document.querySelector(".folium-map").getBoundingClientRect().top;
  const height = Math.ceil(document.body.clientHeight - top + 1); // without the toolbar
  const copy = copyOfPage();
  if (note) copy.querySelector(".caption")?.append(element("div", "", note));
  copy.style.height = `${height}px`;
  const content = new XMLSerializer().serializeToString(copy);
  const size = `width="${width}" height="${height}"`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${size}><foreignObject ${size}>${content}</foreignObject></svg>`;
  return Object.assign(new Image(width, height), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
}

async function download(image, fileName) {
  await image.decode();
  const canvas = element("canvas");
  canvas.width = PICTURE_SCALE * image.width;
  canvas.height = PICTURE_SCALE * image.height;
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  const link = Object.assign(element("a"), { href: canvas.toDataURL("image/png"), download: fileName });
  link.click();
}
