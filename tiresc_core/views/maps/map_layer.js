// Draws towns, sites and flows on a Leaflet map. Sites fan out around their town by a fixed number of pixels, so the
// picture is laid out again after each zoom. Every name is set as text, never as HTML.
function drawNetwork(map, data) {
  const element = (tag, className, text) =>
    Object.assign(document.createElement(tag), { className, textContent: text ?? "" });
  const tip = (layer, text) => layer.bindTooltip(() => element("div", "tip", text), { sticky: true });
  const frame = (() => { try { return window.frameElement; } catch { return null; } })();

  function followTheme() {
    const [red, green, blue] = parent.getComputedStyle(frame).color.match(/\d+/g) ?? [0, 0, 0];
    document.body.classList.toggle("dark", !data.tiles && +red + +green + +blue > 384);
    const app = frame.closest(".stApp");
    if (app && !data.tiles) document.body.style.setProperty("--panel", parent.getComputedStyle(app).backgroundColor);
  }

  function siteSymbol(site) {
    const symbol = element("div", `site ${site.role} ${site.state}`, site.letter);
    symbol.style.setProperty("--colour", site.colour);
    return symbol;
  }

  function addLegend() {
    const legend = element("div", "legend");
    for (const item of data.legend) {
      const row = element("div", "entry");
      const key = item.letter ? siteSymbol(item) : element("div", item.colour ? `line ${item.state}` : "hidden");
      if (item.colour) key.style.setProperty("--colour", item.colour);
      row.append(key, element("span", item.colour ? "" : "remark", item.label));
      legend.append(row);
    }
    document.body.append(legend);
  }

  const layers = L.layerGroup().addTo(map);
  const toLatLng = (point) => map.unproject(point);

  function layOut() {
    const towns = data.towns.map((town) => ({ ...town, at: map.project([town.lat, town.lon]) }));
    const size = map.getSize();
    const room = Math.min(size.x, 1.6 * size.y) * 2 ** (map.getZoom() - homeZoom) / Math.sqrt(data.sites.length + 9);
    const scale = Math.max(0.62, Math.min(1.45, room / 150));
    document.body.style.setProperty("--site", `${Math.round(21 * scale)}px`);
    const sites = data.sites.map((site) => {
      const neighbours = data.sites.filter((other) => other.town === site.town);
      const radius = scale * (neighbours.length < 3 ? 24 : 24 + 4.2 * neighbours.length);
      const angle = (2 * Math.PI * neighbours.indexOf(site)) / neighbours.length - 0.72 * Math.PI;
      const town = towns[site.town];
      town.radius = neighbours.length > 2 ? radius : 0;
      return { ...site, at: town.at.add([radius * Math.cos(angle), radius * Math.sin(angle)]) };
    });
    return { towns, sites, scale };
  }

  function drawFlow(flow, from, to, scale) {
    const along = to.subtract(from), length = from.distanceTo(to) || 1;
    const bend = Math.min(flow.bend * length, 300 * flow.bend);
    const control = from.add(along.divideBy(2)).add([(-along.y / length) * bend, (along.x / length) * bend]);
    const at = (t) =>
      from.multiplyBy((1 - t) ** 2).add(control.multiplyBy(2 * t * (1 - t))).add(to.multiplyBy(t ** 2));
    const weight = 1 + 7 * scale * flow.size, colour = flow.colour;
    const curve = Array.from({ length: 17 }, (_, step) => toLatLng(at(step / 16)));
    const dashArray = flow.state === "lost" ? `${weight + 4} ${weight + 4}` : null;
    const style = { color: colour, weight, opacity: 0.72, lineCap: "butt", dashArray, className: `flow ${flow.kind}` };
    tip(L.polyline(curve, style), flow.tip).addTo(layers);
    const middle = at(0.55), ahead = at(0.56).subtract(middle), reach = 3 + 0.8 * weight;
    const u = ahead.multiplyBy(reach / (Math.hypot(ahead.x, ahead.y) || 1)), v = L.point(-u.y, u.x).multiplyBy(0.8);
    const head = [middle.add(u), middle.subtract(u).add(v), middle.subtract(u).subtract(v)].map(toLatLng);
    tip(L.polygon(head, { stroke: false, fillColor: colour, fillOpacity: 1 }), flow.tip).addTo(layers);
  }

  function drawLabels(towns, sites, scale) {
    const half = 11 * scale;
    const taken = sites.map((site) => L.bounds(site.at.subtract([half, half]), site.at.add([half, half])));
    const view = map.getPixelBounds();
    const most = 32 * 3 ** Math.max(0, map.getZoom() - homeZoom); // more would bury the flows; zooming in adds them
    for (const town of [...towns].sort((a, b) => b.rank - a.rank).slice(0, most)) {
      const width = 7.2 * town.name.length + 4, out = town.radius ? town.radius + half + 3 : 7;
      const corners = [[out, -8], [-out - width, -8], [-width / 2, out], [-width / 2, -out - 16]];
      const free = corners.map((corner) => L.bounds(town.at.add(corner), town.at.add(corner).add([width, 16])))
        .filter((box) => !taken.some((other) => other.overlaps(box)));
      const box = free.find((candidate) => view.contains(candidate)) ?? free[0];
      if (!box) continue; // no room at this zoom; the tooltip still names the town
      taken.push(L.bounds(box.min.subtract([6, 4]), box.max.add([6, 4])));
      const icon = L.divIcon({ html: element("div", "town-name", town.name), className: "", iconSize: [width, 16] });
      L.marker(toLatLng(box.getCenter()), { icon, interactive: false, keyboard: false }).addTo(layers);
    }
  }

  function draw() {
    layers.clearLayers();
    const { towns, sites, scale } = layOut();
    for (const site of sites) {
      const ends = [toLatLng(towns[site.town].at), toLatLng(site.at)];
      L.polyline(ends, { weight: 1, dashArray: "2 3", className: "tether", interactive: false }).addTo(layers);
    }
    const nodes = [...towns, ...sites];
    for (const flow of data.flows) drawFlow(flow, nodes[flow.from].at, nodes[flow.to].at, scale);
    for (const town of towns) {
      tip(L.circleMarker(toLatLng(town.at), { radius: 4 * scale, className: "town" }), town.tip).addTo(layers);
    }
    for (const site of sites) {
      const symbol = siteSymbol(site);
      Object.assign(symbol.dataset, { name: site.name, state: site.state });
      const icon = L.divIcon({ html: symbol, className: "", iconSize: [21 * scale, 21 * scale] });
      tip(L.marker(toLatLng(site.at), { icon, keyboard: false }), site.tip).addTo(layers);
    }
    drawLabels(towns, sites, scale);
  }

  let homeZoom = 0;
  function fit() {
    map.invalidateSize({ animate: false });
    const margin = Math.min(42, map.getSize().y / 8);
    map.fitBounds(data.bounds, { padding: [margin + 14, margin], maxZoom: 10, animate: false });
    homeZoom = map.getZoom();
    draw();
  }

  addLegend();
  if (!data.tiles) L.polygon(data.outlines.map((ring) => [ring]), { className: "land", interactive: false }).addTo(map);
  map.attributionControl.setPrefix("Leaflet").addAttribution("Natural Earth");
  fit();
  if (frame) {
    followTheme();
    setInterval(followTheme, 1000);
    // The dashboard keeps the planner's view between redraws, and takes clicks, through the frame's holder.
    const holder = frame.parentElement, scene = JSON.stringify(data.bounds);
    if (holder.view?.scene === scene) map.setView(holder.view.centre, holder.view.zoom, { animate: false });
    draw();
    map.on("dragend zoomend", () => (holder.view = { scene, centre: [map.getCenter().lat, map.getCenter().lng], zoom: map.getZoom() }));
    map.on("click", ({ latlng }) => holder.onMapClick?.([latlng.wrap().lat, latlng.wrap().lng]));
  }
  map.on("zoomend", draw);
  addEventListener("resize", fit);
  if (data.marker) L.circleMarker(data.marker, { radius: 9, color: "#D55E00", weight: 3 }).addTo(map);
}
