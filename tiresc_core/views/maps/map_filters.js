// The map's controls, and what they select. A `view` holds the numbers of the period, scenario and product chosen, each
// undefined for all of them, and the kinds of site and flow that the legend has `hidden`.
const matches = (chosen, number) => chosen === undefined || number < 0 || number === chosen;
const isOneScenario = (data, view) => view.scenario !== undefined || data.scenarios?.length === 1;

function stateIn(site, view) {
  if (!(site.opens > view.period)) return site.state;
  return site.role === "distribution" ? "ships" : "closed";
}

// The worst thing wrong at a site or town. Its troubles come worst first.
function troubleIn(node, view) {
  return node.troubles?.find(([scenario, period]) => matches(view.scenario, scenario) && matches(view.period, period))?.[2];
}

// The flows in view, and the amount of the widest line. All periods share one scale, so the network is seen to grow.
function flowsIn(data, view) {
  const largest = view.period === undefined && view.product === undefined ? { ...data.largest } : {}, flows = [];
  for (const [kind, from, to, parts] of data.flows) {
    const byPeriod = [];
    for (const [scenario, period, product, amount] of parts) {
      if (!matches(view.scenario, scenario) || !matches(view.product, product)) continue;
      const weight = scenario < 0 || view.scenario !== undefined ? 1 : data.scenarios[scenario].probability;
      const slot = view.period === undefined ? 0 : period;
      byPeriod[slot] = (byPeriod[slot] ?? 0) + weight * amount;
    }
    const unit = data.kinds[kind].unit, amount = byPeriod[view.period ?? 0];
    byPeriod.forEach((sum) => (largest[unit] = Math.max(largest[unit] ?? 0, Math.abs(sum))));
    if (amount) flows.push({ kind, from, to, amount });
  }
  return { flows, largest };
}

function choice(label, help, all, names, view, key, update) {
  const select = Object.assign(element("select", ""), { ariaLabel: label, title: help });
  select.append(...[all, ...names].map((name) => element("option", "", name)));
  select.selectedIndex = (view[key] ?? -1) + 1;
  select.onchange = () => update((view[key] = select.selectedIndex ? select.selectedIndex - 1 : undefined));
  return select;
}

function periodSlider(data, view, update) {
  const label = element("label", "period"), text = element("b", ""), last = data.periods.length;
  const slider = Object.assign(element("input", ""), { type: "range", max: last, value: view.period ?? last });
  const word = data.periodWord, name = (number) => (word === "Year" ? "" : "Period ") + data.periods[number];
  const show = () => (text.textContent = view.period === undefined ? `All ${word.toLowerCase()}s` : name(view.period));
  Object.assign(slider, { ariaLabel: word, title: "Slide to see the network grow. The right end shows all together." });
  slider.oninput = () => {
    view.period = +slider.value < last ? +slider.value : undefined;
    show();
    update();
  };
  show();
  label.append(slider, text);
  return label;
}

function button(text, title, onclick, className = "") {
  return Object.assign(element("button", className, text), { title, onclick });
}

function toolbar(data, view, update, reset) {
  const bar = element("div", "toolbar");
  if (data.periods.length > 1) bar.append(periodSlider(data, view, update));
  if (data.scenarios.length > 1) {
    const names = data.scenarios.map(({ name }) => name), help = "Show one scenario's flows, overloads and shortages.";
    bar.append(choice("Scenario", help, "All scenarios", names, view, "scenario", update));
  }
  if (data.products.length > 1) {
    bar.append(choice("Product", "Show one tire or material.", "All products", data.products, view, "product", update));
  }
  const streets = button("Streets", "Draw on OpenStreetMap. This needs the internet.", () => {
    streets.ariaPressed = view.streets = !view.streets;
    update();
  });
  streets.ariaPressed = Boolean(view.streets);
  bar.append(element("span", "gap"), streets, button("Reset view", "Show the whole network, with no filter.", reset));
  return bar;
}

function legend(data, view, update) {
  const panel = element("div", "legend");
  for (const item of data.legend) {
    const entry = element(item.hides ? "button" : "span", "entry");
    const key = item.letter ? siteSymbol(item) : element("div", `key ${item.state ?? "line"}`);
    key.style.setProperty("--colour", item.colour);
    entry.append(key, element("span", "", item.label));
    if (item.hides) {
      Object.assign(entry, { title: "Click to hide or show these.", ariaLabel: item.label });
      entry.ariaPressed = !view.hidden.includes(item.hides);
      entry.onclick = () => {
        const others = view.hidden.filter((name) => name !== item.hides);
        view.hidden = (entry.ariaPressed = others.length < view.hidden.length) ? others : [...others, item.hides];
        update();
      };
    }
    panel.append(entry);
  }
  return panel;
}

function showControls(data, view, update, reset) {
  for (const old of document.querySelectorAll(".toolbar, .legend, .caption")) old.remove();
  if (data.toolbar) document.body.prepend(toolbar(data, view, update, reset));
  if (data.legend.length) document.querySelector(".folium-map").append(element("div", "caption"));
  document.body.append(legend(data, view, update));
}

function showCaption(data, view, largest) {
  const widest = Object.entries(largest).map(([unit, amount]) => `${short(amount)} ${unit}`).join(" or ");
  const lines = [data.openings?.[view.period], data.scenarios?.[view.scenario]?.note, widest && `Widest line: ${widest}`];
  document.querySelector(".caption")?.replaceChildren(...lines.filter(Boolean).map((line) => element("div", "", line)));
}
