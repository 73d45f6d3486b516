// Draws towns, sites and flows on a Leaflet map. Sites fan out around their town by a fixed number of pixels, so the
// picture is laid out again after each zoom. Every name is set as text, never as HTML.
const CROWD = 400; // with more lines or towns than this, they go on a canvas, straight and without arrows

function element(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text ?? "" });
}

function siteSymbol(site, state = site.state) {
  const symbol = element("div", `site ${site.role} ${state}`, site.letter);
  symbol.style.setProperty("--colour", site.colour);
  return symbol;
}

function short(value) {
  const size = +Math.abs(value).toPrecision(3);
  const [divisor, suffix] = [[1e9, " bn"], [1e6, " M"]].find(([limit]) => size >= limit) ?? [1, ""];
  return (size / divisor).toLocaleString("en", { maximumSignificantDigits: 3 }) + suffix;
}

// An outline comes as a flat list of steps north and east, in hundredths of a degree.
function ringOf(steps) {
  const ring = [];
  for (let at = 0, north = 0, east = 0; at < steps.length; at += 2) {
    ring.push([(north += steps[at]) / 100, (east += steps[at + 1]) / 100]);
  }
  return ring;
}

// Finds each site a spot near its town that no other site has. The open ones choose first.
function placeSites(sites, towns, size, isCrowded) {
  const byTown = new Map(), placed = [];
  for (const site of sites) byTown.set(site.town, [...(byTown.get(site.town) ?? []), site]);
  for (const site of [...sites].sort((a, b) => (a.state === "closed") - (b.state === "closed"))) {
    const town = towns[site.town], isClosed = site.state === "closed", all = byTown.get(site.town);
    const alike = all.filter((other) => (other.state === "closed") === isClosed);
    const count = isClosed ? all.length - alike.length : alike.length; // of the open ones, which set the ring
    const radius = isCrowded && all.length === 1 ? 0 : size * (count < 3 ? 1.15 : 1 + 0.15 * count);
    const angle = (2 * Math.PI * (alike.indexOf(site) + isClosed / 2)) / alike.length - 0.72 * Math.PI;
    const spot = (step) => {
      const out = radius + size * 0.5 * Math.floor(step / 10), turn = angle + step * 2.4;
      return town.at.add([out * Math.cos(turn), out * Math.sin(turn)]);
    };
    const isFree = (at) => placed.every((other) => other.distanceTo(at) > size * 1.08);
    let step = 0;
    while (step < 80 && !isFree(spot(step))) step += 1;
    placed.push((site.at = spot(step % 80)));
    town.radius = count > 2 ? radius : 0;
  }
}

function drawNetwork(map, packed) {
  const frame = (() => { try { return window.frameElement; } catch { return null; } })();
  // The dashboard keeps the planner's view and filters between redraws, and takes clicks, through the frame's holder.
  const holder = frame?.parentElement ?? {}, view = holder.view ?? {};
  const land = L.polygon([], { className: "land", interactive: false, pane: "tilePane" });
  const streets = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png", { attribution: "© OpenStreetMap" });
  const layers = L.featureGroup().addTo(map), canvas = L.canvas({ tolerance: 3 });
  layers.bindTooltip((layer) => element("div", "tip", layer.options.tip()), { sticky: true });
  const toLatLng = (point) => map.unproject(point);
  const add = (layer) => layer.addTo(layer.options.tip ? layers : inert), inert = L.layerGroup().addTo(map);
  let data, homeZoom = 0;

  function followTheme() {
    const [red, green, blue] = parent.getComputedStyle(frame).color.match(/\d+/g) ?? [0, 0, 0];
    const isDark = !view.streets && +red + +green + +blue > 384;
    const app = !view.streets && frame.closest(".stApp");
    document.body.style.setProperty("--panel", app ? parent.getComputedStyle(app).backgroundColor : "");
    if (isDark === document.body.classList.contains("dark")) return false;
    document.body.classList.toggle("dark", isDark);
    return true;
  }

  function drawFlow(flow, from, to, weight, crowd) {
    const kind = data.kinds[flow.kind], colour = data.signed ? data.signed[+(flow.amount < 0)] : kind.colour;
    const sign = data.signed ? "+−"[+(flow.amount < 0)] : "";
    const tip = () => `${kind.label}\n${from.name}\u200e → ${to.name}\n${sign}${short(flow.amount)} ${kind.unit}`;
    const dashArray = flow.amount < 0 ? `${weight + 4} ${weight + 4}` : null;
    const style = { color: colour, weight, lineCap: "butt", dashArray, className: `flow ${flow.kind}`, tip };
    if (crowd > CROWD && kind.isSpoke) {
      return add(L.polyline([from.at, to.at].map(toLatLng), { ...style, opacity: 0.4, renderer: canvas }));
    }
    const renderer = crowd > CROWD ? canvas : undefined;
    const along = to.at.subtract(from.at), length = from.at.distanceTo(to.at) || 1;
    const bend = Math.min(kind.bend * length, 300 * kind.bend);
    const control = from.at.add(along.divideBy(2)).add([(-along.y / length) * bend, (along.x / length) * bend]);
    const at = (t) =>
      from.at.multiplyBy((1 - t) ** 2).add(control.multiplyBy(2 * t * (1 - t))).add(to.at.multiplyBy(t ** 2));
    const curve = Array.from({ length: 17 }, (_, step) => toLatLng(at(step / 16)));
    add(L.polyline(curve, { ...style, opacity: 0.7, renderer }));
    if (length < 40 || (crowd > 100 && kind.isSpoke)) return;
    const middle = at(0.55), ahead = at(0.56).subtract(middle), reach = 3 + 0.8 * weight;
    const u = ahead.multiplyBy(reach / (Math.hypot(ahead.x, ahead.y) || 1)), v = L.point(-u.y, u.x).multiplyBy(0.8);
    const head = [middle.add(u), middle.subtract(u).add(v), middle.subtract(u).subtract(v)].map(toLatLng);
    add(L.polygon(head, { stroke: false, fillColor: colour, fillOpacity: 1, renderer, tip }));
  }

  function drawLabels(towns, sites, size) {
    const half = size / 2, taken = sites.map((site) => L.bounds(site.at.subtract([half, half]), site.at.add([half, half])));
    const inView = map.getPixelBounds();
    const most = (towns.length > 60 ? 14 : 32) * 3 ** Math.max(0, map.getZoom() - homeZoom); // more would bury the flows
    const near = towns.length > 60 ? towns.filter((town) => inView.contains(town.at)) : [...towns];
    for (const town of near.sort((a, b) => b.rank - a.rank).slice(0, Math.min(most, 70))) {
      const width = 7 * town.name.length + 4;
      const far = size > 20 ? [town.radius + 1.5 * size + 3] : []; // on a small map that would name the next town
      const corners = [7, half + 3, town.radius + half + 3, ...far].flatMap((out) =>
        [[out, -8], [-out - width, -8], [-width / 2, out], [-width / 2, -out - 16]]);
      const aside = town.radius + half; // the diagonals come last
      for (const y of [-aside - 16, aside]) corners.push([aside / 2, y], [-aside / 2 - width, y]);
      const free = corners.slice(town.radius ? 8 : 0)
        .map((corner) => L.bounds(town.at.add(corner), town.at.add(corner).add([width, 16])))
        .filter((box) => !taken.some((other) => other.overlaps(box)));
      const box = free.find((candidate) => inView.contains(candidate)) ?? free[0];
      if (!box) continue; // no room at this zoom; the tooltip still names the town
      taken.push(L.bounds(box.min.subtract([6, 4]), box.max.add([6, 4])));
      const icon = L.divIcon({ html: element("div", "town-name", town.name), className: "", iconSize: [width, 16] });
      add(L.marker(toLatLng(box.getCenter()), { icon, interactive: false, keyboard: false }));
    }
  }

  function drawSite(site, town, size) {
    const state = stateIn(site, view), trouble = troubleIn(site, view), symbol = siteSymbol(site, state);
    Object.assign(symbol.dataset, { name: site.name, state });
    symbol.classList.toggle("new", site.opens === view.period && site.opens !== undefined);
    symbol.classList.toggle("picked", site.name === holder.picked);
    symbol.classList.toggle("clickable", Boolean(holder.onSiteClick));
    if (trouble) symbol.append(element("span", "badge", "!"));
    if (site.opens > 0 && view.period === undefined) symbol.append(element("span", "year", data.periods[site.opens]));
    const ends = [toLatLng(town.at), toLatLng(site.at)];
    add(L.polyline(ends, { weight: 1, dashArray: "2 3", className: "tether", interactive: false }));
    const icon = L.divIcon({ html: symbol, className: "", iconSize: [size, size] });
    const tip = () => [site.tip, ...Array.from(site.work.values(), workText), trouble].filter(Boolean).join("\n");
    const zIndexOffset = state === "closed" ? 2000 : 5000;
    add(L.marker(ends[1], { icon, keyboard: false, zIndexOffset, tip })).on("click", () => holder.onSiteClick?.(site.name));
  }

  const workText = ({ words, amount }) => words.replace("{}", short(amount));

  function draw() {
    layers.clearLayers();
    inert.clearLayers();
    const node = (item) => ({ radius: 0, ...item, work: new Map() }), hidden = view.hidden;
    const towns = data.towns.map((town) => ({ ...node(town), at: map.project([town.lat, town.lon]) }));
    const sites = data.sites.map(node), nodes = [...towns, ...sites], panel = map.getSize();
    const room = (Math.min(panel.x, 1.6 * panel.y) * 2 ** (map.getZoom() - homeZoom)) / Math.sqrt(sites.length + 9);
    const scale = Math.max(0.75, Math.min(1.3, room / 150)), size = Math.round(21 * scale);
    document.body.style.setProperty("--site", `${size}px`);
    placeSites(sites, towns, size, towns.length > 60);

    const { flows, largest } = flowsIn(data, view);
    for (const flow of flows) {
      data.kinds[flow.kind].work.forEach((words, end) => {
        const work = nodes[end ? flow.to : flow.from].work;
        if (words && !data.signed) work.set(words, { words, amount: (work.get(words)?.amount ?? 0) + flow.amount });
      });
    }
    const shown = flows.filter((flow) => !hidden.includes(flow.kind)), thin = shown.length > CROWD ? 0.5 : 1;
    shown.sort((a, b) => data.kinds[b.kind].isSpoke - data.kinds[a.kind].isSpoke || Math.abs(b.amount) - Math.abs(a.amount));
    const isCrowd = Math.max(shown.length, towns.length) > CROWD, ink = getComputedStyle(document.body).color;
    for (const flow of shown) {
      const share = Math.sqrt(Math.abs(flow.amount) / largest[data.kinds[flow.kind].unit]);
      const weight = thin + 6.5 * scale * share * (flow.kind === "sales" ? 0.7 : 1);
      drawFlow(flow, nodes[flow.from], nodes[flow.to], weight, isCrowd ? CROWD + 1 : shown.length);
    }
    for (const town of towns) {
      const trouble = troubleIn(town, view), isRinged = trouble && isOneScenario(data, view);
      const radius = (isCrowd ? 1.3 : towns.length > 60 ? 3 : 4) * scale;
      const tip = () => [town.name, town.tip, ...Array.from(town.work.values(), workText), trouble].filter(Boolean).join("\n");
      const paint = { stroke: false, fillColor: isRinged ? "#D55E00" : ink, fillOpacity: isCrowd ? 0.5 : 1 };
      const look = isCrowd ? { ...paint, renderer: canvas } : { className: isRinged ? "town short" : town.size ? "town sized" : "town" };
      add(L.circleMarker(toLatLng(town.at), { radius: town.size ? 2 + 10 * town.size : radius * (isRinged ? 1.3 : 1), tip, ...look }));
    }
    const visible = sites.filter((site) => !hidden.includes(site.role) && !hidden.includes(stateIn(site, view)));
    for (const site of visible) drawSite(site, towns[site.town], size);
    drawLabels(towns, visible, size);
    if (data.marker) add(L.circleMarker(data.marker, { radius: 9, color: "#D55E00", weight: 3 }));
    showCaption(data, view, largest);
  }

  let isFitting = false;
  function fit() {
    isFitting = true;
    map.invalidateSize({ animate: false });
    const margin = Math.min(data.towns.length > 60 ? 24 : 38, map.getSize().y / 8);
    const paddingTopLeft = [margin + 44, margin], paddingBottomRight = [margin + 14, margin]; // clear of the zoom buttons
    map.fitBounds(data.bounds, { paddingTopLeft, paddingBottomRight, maxZoom: 13, animate: false });
    homeZoom = map.getZoom();
    if (view.centre) map.setView(view.centre, view.zoom, { animate: false });
    isFitting = false;
    draw();
  }

  function update() {
    map.removeLayer(view.streets ? land : streets).addLayer(view.streets ? streets : land);
    document.body.classList.toggle("one-scenario", isOneScenario(data, view));
    if (frame) followTheme();
    fit();
  }

  function reset() {
    for (const key of Object.keys(view)) if (key !== "subject") delete view[key];
    view.hidden = [];
    showControls(data, view, update, reset);
    update();
  }

  // The dashboard calls these to show the next plan, or the site picked, without loading the page again.
  window.redraw = draw;
  window.showScene = (text) => {
    data = JSON.parse(atob(text));
    land.setLatLngs(data.outlines.map((steps) => [ringOf(steps)]));
    const subject = JSON.stringify([data.bounds, data.periods, data.scenarios?.map(({ name }) => name), data.products]);
    if (view.subject !== subject) {
      view.subject = subject;
      return reset();
    }
    showControls(data, view, update, reset);
    update();
  };

  map.attributionControl.setPrefix("Leaflet").addAttribution("Natural Earth");
  showScene(packed);
  if (frame) setInterval(() => followTheme() && draw(), 1000);
  map.on("click", ({ latlng }) => holder.onMapClick?.([latlng.wrap().lat, latlng.wrap().lng]));
  map.on("moveend", () => {
    if (isFitting) return;
    Object.assign(view, { centre: [map.getCenter().lat, map.getCenter().lng], zoom: map.getZoom() });
    draw();
  });
  addEventListener("resize", fit);
}
