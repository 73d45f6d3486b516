// The toolbar above the map, the buttons in its corner, its caption and its legend.
// Each control writes the planner's choice into `view` (see selection.js), and calls one of the map's `actions`.

// A list whose first entry stands for no choice. `choose` gets the number of the name chosen, or undefined.
function dropDown({ label, help, none, names, chosen }, choose) {
  const select = Object.assign(element("select"), { ariaLabel: label, title: help });
  select.append(...[none, ...names].map((name) => element("option", "", name)));
  select.selectedIndex = (chosen ?? -1) + 1;
  select.onchange = () => choose(select.selectedIndex === 0 ? undefined : select.selectedIndex - 1);
  return select;
}

function filter(key, options, view, actions) {
  return dropDown({ ...options, chosen: view[key] }, (number) => {
    view[key] = number;
    actions.update();
  });
}

function toggle(text, help, key, view, actions) {
  const control = button(text, help, () => {
    view[key] = !view[key];
    control.ariaPressed = view[key];
    actions.update();
  });
  control.ariaPressed = Boolean(view[key]);
  return control;
}

// One stop for each period, and a last one for all of them together.
function periodSlider(scene, view, actions) {
  const lastStop = scene.periods.length;
  const slider = Object.assign(element("input"), { type: "range", max: lastStop, value: view.period ?? lastStop });
  slider.ariaLabel = scene.periodWord;
  slider.title = "Slide to see the network change. The right end shows all together.";
  const name = () => {
    if (view.period === undefined) return `All ${scene.periodWord.toLowerCase()}s`;
    const period = scene.periods[view.period];
    return scene.periodWord === "Year" ? period : `Period ${period}`;
  };
  const text = element("b", "", name());
  slider.oninput = () => {
    const stop = Number(slider.value);
    view.period = stop < lastStop ? stop : undefined;
    text.textContent = name();
    actions.update();
  };
  const label = element("label", "period");
  label.append(slider, text);
  return label;
}

function colouringChoice(scene, view, actions) {
  const names = scene.colourings.map(({ label }) => label);
  const help = "Colour each town by what it earns or costs.";
  const chosen = names.indexOf(view.colouring);
  return dropDown({ label: "Colour towns by", help, none: "Colour towns by…", names, chosen }, (number) => {
    view.colouring = names[number];
    actions.update();
  });
}

function toolbar(scene, view, actions) {
  const bar = element("div", "toolbar");
  if (scene.periods.length > 1) bar.append(periodSlider(scene, view, actions));
  if (scene.scenarios.length > 1) {
    const names = scene.scenarios.map(({ name }) => name);
    const help = "Show one scenario's flows, overloads and shortages.";
    bar.append(filter("scenario", { label: "Scenario", help, none: "All scenarios", names }, view, actions));
  }
  if (scene.products.length > 1) {
    const help = "Show one tire or material.";
    const options = { label: "Product", help, none: "All products", names: scene.products };
    bar.append(filter("product", options, view, actions));
  }
  if (scene.colourings.length > 0) bar.append(colouringChoice(scene, view, actions));
  if (scene.today) {
    const today = toggle("Show today", "Show today's network in place of the plan's.", "today", view, actions);
    today.className = "switch";
    bar.append(element("span", "gap"), today);
  }
  return bar;
}

// OpenStreetMap's tile servers want to know which site asks, and refuse a page that was opened from a file.
// The map's frame has no address of its own, but takes over the base address of the page around it.
const canShowStreets = () => /^https?:/.test(document.baseURI);

function cornerButtons(scene, view, actions) {
  const corner = element("div", "corner");
  if (scene.toolbar) corner.append(button("Reset view", "Show the whole network, with no filter.", actions.reset));
  if (scene.toolbar && canShowStreets()) {
    corner.append(toggle("Streets", "Draw on OpenStreetMap. This needs the internet.", "streets", view, actions));
  }
  corner.append(button("Save picture", "Save the map as it is shown, as a PNG file.", actions.savePicture));
  L.DomEvent.disableClickPropagation(corner);
  return corner;
}

function showControls(scene, view, actions) {
  for (const old of document.querySelectorAll(".toolbar, .corner, .caption, .legend")) old.remove();
  if (scene.toolbar) document.body.prepend(toolbar(scene, view, actions));
  const map = document.querySelector(".folium-map");
  map.append(cornerButtons(scene, view, actions));
  if (scene.legend.length > 0) map.append(element("div", "caption"));
}

function legendEntry(item, view, actions) {
  const key = item.letter ? siteSymbol(item) : element("div", `key ${item.state ?? "line"}`);
  key.style.setProperty("--colour", item.colour);
  const entry = element(item.hides ? "button" : "span", "entry");
  entry.append(key, element("span", "", item.label));
  if (!item.hides) return entry;

  const isHidden = view.hidden.includes(item.hides);
  Object.assign(entry, { title: "Click to hide or show these.", ariaLabel: item.label, ariaPressed: !isHidden });
  entry.onclick = () => {
    view.hidden = isHidden ? view.hidden.filter((name) => name !== item.hides) : [...view.hidden, item.hides];
    actions.update();
  };
  return entry;
}

// A shorter legend keeps the height of the one before, so that a switch to today leaves the map at the same scale.
function showLegend(scene, view, actions) {
  const items = colouringIn(scene, view)?.legend ?? scene.legend;
  const old = document.querySelector(".legend");
  const focused = old?.querySelector(":focus")?.ariaLabel;
  const legend = element("div", "legend");
  legend.style.minHeight = `${old?.offsetHeight ?? 0}px`;
  old?.remove();
  legend.append(...items.map((item) => legendEntry(item, view, actions)));
  document.body.append(legend);
  if (focused) [...legend.children].find((entry) => entry.ariaLabel === focused)?.focus();
}

function showCaption(scene, view, largest) {
  const widest = Object.entries(largest).map(([unit, amount]) => `${short(amount)} ${unit}`);
  const colouring = colouringIn(scene, view);
  const lines = [scene.heading, scene.changes?.[view.period], scene.scenarios?.[view.scenario]?.note];
  if (colouring) lines.push(colouring.note, colouring.unit);
  else if (widest.length > 0) lines.push(`Widest line: ${widest.join(" or ")}`);
  const shown = lines.filter(Boolean).map((line) => element("div", "", line));
  document.querySelector(".caption")?.replaceChildren(...shown);
}
