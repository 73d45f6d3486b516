// Draws a scene's flows, towns and sites on a Leaflet map. Sites fan out around their town by a fixed number of pixels,
// so the picture is laid out again after each zoom.
const CROWD = 400; // with more lines or towns than this, they go on a canvas, which is quicker than SVG
const MOST_ARROWED_SPOKES = 100;
const RED = "#D55E00";

// A point of the quadratic Bézier curve through three control points, for `t` from 0 to 1.
function pointOnCurve([start, middle, end], t) {
  const pull = middle.multiplyBy(2 * t * (1 - t));
  return start.multiplyBy((1 - t) ** 2).add(pull).add(end.multiplyBy(t ** 2));
}

// Each kind of flow bends by its own amount, so that two kinds between the same towns stay apart.
function curveBetween(start, end, bend) {
  const along = end.subtract(start);
  const length = start.distanceTo(end) || 1;
  const sideways = L.point(-along.y, along.x).divideBy(length);
  const middle = start.add(along.divideBy(2)).add(sideways.multiplyBy(bend * Math.min(length, 300)));
  return [start, middle, end];
}

function arrowHead(curve, lineWidth) {
  const centre = pointOnCurve(curve, 0.55);
  const direction = pointOnCurve(curve, 0.56).subtract(centre);
  const forward = direction.multiplyBy((3 + 0.8 * lineWidth) / (Math.hypot(direction.x, direction.y) || 1));
  const sideways = L.point(-forward.y, forward.x).multiplyBy(0.8);
  const back = centre.subtract(forward);
  return [centre.add(forward), back.add(sideways), back.subtract(sideways)];
}

// The lines of a tooltip about a town or site, such as "Ships 1.2 M new tires".
function workLines(node) {
  return Array.from(node.work, ([words, amount]) => words.replace("{}", short(amount)));
}

const tooltip = (...lines) => lines.filter(Boolean).join("\n");

class Drawing {
  // `holder` is the dashboard's element around the map's frame: it knows the site picked, and takes clicks.
  constructor(map, holder) {
    this.map = map;
    this.holder = holder;
    this.canvas = L.canvas({ tolerance: 3 });
    this.withTips = L.featureGroup().addTo(map); // one tooltip for all is quicker than one for each
    this.withTips.bindTooltip((layer) => element("div", "tip", layer.options.tip()), { sticky: true });
    this.withoutTips = L.layerGroup().addTo(map);
  }

  // `zoomedIn` is in levels from the view of the whole network.
  draw(scene, view, zoomedIn) {
    this.withTips.clearLayers();
    this.withoutTips.clearLayers();
    this.scene = scene;
    this.view = view;
    this.colouring = colouringIn(scene, view);
    this.scale = this.markerScale(zoomedIn);
    this.size = Math.round(21 * this.scale);
    document.body.style.setProperty("--site", `${this.size}px`);

    const asNode = (item) => ({ ...item, radius: 0, work: new Map() });
    const towns = scene.towns.map(asNode);
    const sites = scene.sites.map(asNode);
    for (const town of towns) town.at = this.map.project([town.lat, town.lon]);
    if (this.colouring) this.nameMarkedTownsFirst(towns);
    else placeSites(sites, towns, this.size);

    const nodes = [...towns, ...sites]; // as the flows number them
    const { flows, largest } = flowsIn(scene, view);
    if (!scene.signed) this.sumWork(flows, nodes);
    const shownFlows = flows.filter((flow) => !this.isHidden(flow.kind));
    const shownSites = sites.filter((site) => !this.isHidden(site.role) && !this.isHidden(stateIn(site, view)));
    this.isCrowded = Math.max(shownFlows.length, towns.length) > CROWD;

    this.drawFlows(shownFlows, nodes, largest);
    this.drawTowns(towns);
    for (const site of shownSites) this.drawSite(site, towns[site.town]);
    const labels = placeLabels(towns, shownSites, this.size, this.map.getPixelBounds(), zoomedIn);
    for (const { town, box } of labels) this.drawLabel(town, box);
    if (scene.marker) this.add(L.circleMarker(scene.marker, { radius: 9, color: RED, weight: 3 }));
    showCaption(scene, view, largest);
  }

  add(layer) {
    return layer.addTo(layer.options.tip ? this.withTips : this.withoutTips);
  }

  positions(points) {
    return points.map((point) => this.map.unproject(point));
  }

  // Markers and lines grow with the room that each site has on the screen.
  markerScale(zoomedIn) {
    const panel = this.map.getSize();
    const width = Math.min(panel.x, 1.6 * panel.y) * 2 ** zoomedIn;
    const roomPerSite = width / Math.sqrt(this.scene.sites.length + 9);
    return Math.max(0.75, Math.min(1.3, roomPerSite / 150));
  }

  // Coloured towns are shown alone, since sites and flows would cover them.
  isHidden(kind) {
    return Boolean(this.colouring) || this.view.hidden.includes(kind);
  }

  nameMarkedTownsFirst(towns) {
    const highest = Math.max(...towns.map((town) => town.rank));
    for (const [number, figure] of Object.entries(this.colouring.towns)) {
      if (figure.colour === RED) towns[number].rank += highest + 1;
    }
  }

  sumWork(flows, nodes) {
    const add = (node, words, amount) => {
      if (words) node.work.set(words, (node.work.get(words) ?? 0) + amount);
    };
    for (const flow of flows) {
      const kind = this.scene.kinds[flow.kind];
      add(nodes[flow.from], kind.atStart, flow.amount);
      add(nodes[flow.to], kind.atEnd, flow.amount);
    }
  }

  // The many lines to towns go underneath, and thin lines on top of wide ones.
  drawFlows(flows, nodes, largest) {
    const kinds = this.scene.kinds;
    const spokesFirst = (one, other) => kinds[other.kind].isSpoke - kinds[one.kind].isSpoke;
    flows.sort((one, other) => spokesFirst(one, other) || Math.abs(other.amount) - Math.abs(one.amount));
    const thinnest = flows.length > CROWD ? 0.5 : 1;
    for (const flow of flows) {
      const kind = kinds[flow.kind];
      const share = Math.sqrt(Math.abs(flow.amount) / largest[kind.unit]);
      const widest = flow.kind === "sales" ? 4.5 : 6.5; // tonnes have a scale of their own, and must not dominate
      const hasArrow = !kind.isSpoke || flows.length <= MOST_ARROWED_SPOKES;
      this.drawFlow(flow, nodes[flow.from], nodes[flow.to], thinnest + widest * this.scale * share, hasArrow);
    }
  }

  flowStyle(flow, from, to, weight) {
    const { kinds, signed } = this.scene;
    const kind = kinds[flow.kind];
    const style = { color: kind.colour, weight, opacity: 0.7, lineCap: "butt", className: `flow ${flow.kind}` };
    let sign = "";
    if (signed && flow.amount < 0) {
      sign = "−";
      Object.assign(style, { color: signed.less, dashArray: `${weight + 4} ${weight + 4}` });
    } else if (signed) {
      sign = "+";
      style.color = signed.more;
    }
    if (this.isCrowded) style.renderer = this.canvas;
    if (this.isCrowded && kind.isSpoke) style.opacity = 0.4;
    style.tip = () => {
      const lines = [kind.label, `${from.name}\u200e → ${to.name}`, `${sign}${short(flow.amount)} ${kind.unit}`];
      if (flow.freight > 0) lines.push(`Freight: ${short(flow.freight)} ${this.scene.currency}`);
      return tooltip(...lines);
    };
    return style;
  }

  drawFlow(flow, from, to, weight, hasArrow) {
    const kind = this.scene.kinds[flow.kind];
    const style = this.flowStyle(flow, from, to, weight);
    if (this.isCrowded && kind.isSpoke) {
      this.add(L.polyline(this.positions([from.at, to.at]), style));
      return;
    }
    const curve = curveBetween(from.at, to.at, kind.bend);
    const points = Array.from({ length: 17 }, (_, step) => pointOnCurve(curve, step / 16));
    this.add(L.polyline(this.positions(points), style));
    if (hasArrow && from.at.distanceTo(to.at) >= 40) {
      const paint = { stroke: false, fillColor: style.color, fillOpacity: 1, renderer: style.renderer, tip: style.tip };
      this.add(L.polygon(this.positions(arrowHead(curve, weight)), paint));
    }
  }

  drawTowns(towns) {
    const ink = getComputedStyle(document.body).color;
    let radius = 4 * this.scale;
    if (towns.length > MANY_TOWNS) radius = 3 * this.scale;
    if (this.isCrowded) radius = 1.3 * this.scale;
    towns.forEach((town, number) => {
      const trouble = troubleIn(town, this.view);
      const figure = this.colouring?.towns[number];
      const isShort = Boolean(trouble) && isOneScenario(this.scene, this.view);
      const look = figure ? this.colouredLook(figure, towns.length, ink) : this.plainLook(town, isShort, radius, ink);
      if (this.isCrowded) look.renderer = this.canvas;
      const tip = () => tooltip(town.name, town.tip, figure?.text, ...workLines(town), trouble);
      this.add(L.circleMarker(this.map.unproject(town.at), { ...look, tip }));
    });
  }

  // In SVG the class decides the paint, and on a canvas the options do.
  plainLook(town, isShort, radius, ink) {
    const look = { radius, className: "town", stroke: false, fillColor: ink, fillOpacity: 0.5 };
    if (isShort) return { ...look, className: "town short", radius: 1.3 * radius, fillColor: RED };
    if (town.size) return { ...look, className: "town sized", radius: 2 + 10 * town.size };
    return look;
  }

  colouredLook(figure, townCount, ink) {
    let radius = 7;
    if (townCount > 100) radius = 5;
    if (townCount > CROWD) radius = 2.5;
    return { radius, className: "coloured", fillColor: figure.colour, fillOpacity: 1, color: ink, weight: 0.7 };
  }

  // A ring marks a site in the period in which it opens. Beside sites that exist, a new one has it in every view.
  siteMarker(site, state, trouble) {
    const period = this.view.period;
    const symbol = siteSymbol(site, state);
    Object.assign(symbol.dataset, { name: site.name, state, fate: site.fate ?? "" });
    const opensNow = period !== undefined && site.opens === period;
    symbol.classList.toggle("new", opensNow || (Boolean(site.isMarkedNew) && state === "open"));
    symbol.classList.toggle("picked", site.name === this.holder.picked);
    symbol.classList.toggle("clickable", Boolean(this.holder.onSiteClick));
    if (trouble) symbol.append(element("span", "badge", "!"));
    const changesIn = site.closes ?? site.opens;
    if (period === undefined && changesIn > 0) symbol.append(element("span", "year", this.scene.periods[changesIn]));
    return symbol;
  }

  drawSite(site, town) {
    const state = stateIn(site, this.view);
    const trouble = troubleIn(site, this.view);
    const [townPosition, position] = this.positions([town.at, site.at]);
    this.add(L.polyline([townPosition, position], { weight: 1, dashArray: "2 3", className: "tether", interactive: false }));

    const html = this.siteMarker(site, state, trouble);
    const marker = L.marker(position, {
      icon: L.divIcon({ html, className: "", iconSize: [this.size, this.size] }),
      keyboard: false,
      zIndexOffset: state === "closed" ? 2000 : 5000,
      tip: () => tooltip(site.tip, ...workLines(site), trouble),
    });
    this.add(marker).on("click", () => this.holder.onSiteClick?.(site.name));
  }

  drawLabel(town, box) {
    const icon = L.divIcon({ html: element("div", "town-name", town.name), className: "", iconSize: box.getSize() });
    this.add(L.marker(this.map.unproject(box.getCenter()), { icon, interactive: false, keyboard: false }));
  }
}
