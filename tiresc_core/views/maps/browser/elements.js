// Small pieces that all of the map's scripts use. Every name is set as text, never as HTML.

function element(tag, className = "", text = "") {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

function button(text, title, onclick) {
  return Object.assign(element("button", "", text), { title, onclick });
}

// The marker of a site, on the map or in the legend.
function siteSymbol(site, state = site.state) {
  const symbol = element("div", `site ${site.role} ${state}`, site.letter);
  symbol.style.setProperty("--colour", site.colour);
  return symbol;
}

// The size of a number in three significant digits: 1.15 bn, 16 M, 207.
function short(value) {
  const size = Number(Math.abs(value).toPrecision(3));
  const digits = (number) => number.toLocaleString("en", { maximumSignificantDigits: 3 });
  if (size >= 1e12) return `${digits(size / 1e12)} tn`;
  if (size >= 1e9) return `${digits(size / 1e9)} bn`;
  if (size >= 1e6) return `${digits(size / 1e6)} M`;
  return digits(size);
}
