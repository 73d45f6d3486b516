// The map's entry point: it unpacks a scene, and keeps the drawing up to date with the view, the theme and the size.
const STREET_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const STREET_CREDIT =
  '© <a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">OpenStreetMap</a> contributors';

// An outline comes as a flat list of steps north and east, in hundredths of a degree.
function ringOf(steps) {
  const ring = [];
  let north = 0;
  let east = 0;
  for (let index = 0; index < steps.length; index += 2) {
    north += steps[index];
    east += steps[index + 1];
    ring.push([north / 100, east / 100]);
  }
  return ring;
}

// Null where the map is a page by itself, or the page around it is of another origin.
function ownFrame() {
  try {
    return window.frameElement;
  } catch {
    return null;
  }
}

// Takes the dark theme where the text around the frame is light, but street tiles are always light.
// Returns whether the theme changed.
function followTheme(frame, view) {
  const [red, green, blue] = (parent.getComputedStyle(frame).color.match(/\d+/g) ?? [0, 0, 0]).map(Number);
  const isDark = !view.streets && (red + green + blue) / 3 > 128;
  const app = view.streets ? null : frame.closest(".stApp");
  document.body.style.setProperty("--panel", app ? parent.getComputedStyle(app).backgroundColor : "");
  const wasDark = document.body.classList.contains("dark");
  document.body.classList.toggle("dark", isDark);
  return isDark !== wasDark;
}

// Two scenes with the same subject can share a view, since its numbers mean the same in both.
function subjectOf(scene) {
  const scenarios = scene.scenarios?.map(({ name }) => name);
  return JSON.stringify([scene.bounds, scene.periods, scenarios, scene.products]);
}

function drawNetwork(map, packedScene) {
  const frame = ownFrame();
  // The dashboard keeps the planner's view between redraws, and takes clicks, through the frame's holder.
  const holder = frame?.parentElement ?? {};
  const view = holder.view ?? {};
  const land = L.polygon([], { className: "land", interactive: false, pane: "tilePane" });
  // The tile usage policy asks for a Referer, which a proxy's own referrer policy could otherwise withhold.
  const streets = L.tileLayer(STREET_TILES, { attribution: STREET_CREDIT, referrerPolicy: "strict-origin" });
  const drawing = new Drawing(map, holder);
  const actions = { update, reset, savePicture };
  let scene;
  let homeZoom = 0; // that shows the whole network
  let isFitting = false;

  function draw() {
    drawing.draw(sceneIn(scene, view), view, map.getZoom() - homeZoom);
  }

  function fit() {
    isFitting = true;
    map.invalidateSize({ animate: false });
    const margin = Math.min(scene.towns.length > MANY_TOWNS ? 24 : 38, map.getSize().y / 10);
    const paddingTopLeft = [margin + 44, margin]; // clear of the zoom buttons
    const paddingBottomRight = [margin + 44, margin]; // and of those in the corner
    map.fitBounds(scene.bounds, { paddingTopLeft, paddingBottomRight, maxZoom: 13, animate: false });
    homeZoom = map.getZoom();
    if (view.centre) map.setView(view.centre, view.zoom, { animate: false });
    isFitting = false;
    draw();
  }

  function update() {
    if (view.streets) map.removeLayer(land).addLayer(streets);
    else map.removeLayer(streets).addLayer(land);
    document.body.classList.toggle("one-scenario", isOneScenario(scene, view));
    document.body.classList.toggle("today", showsToday(scene, view));
    if (frame) followTheme(frame, view);
    showLegend(sceneIn(scene, view), view, actions);
    fit();
  }

  function reset() {
    for (const choice of Object.keys(view)) delete view[choice];
    Object.assign(view, { subject: subjectOf(scene), hidden: [] });
    showControls(scene, view, actions);
    update();
  }

  // A picture is always drawn on the outlines, since it cannot hold tiles from another server.
  function savePicture() {
    const hadStreets = view.streets;
    view.streets = false;
    update();
    const image = snapshot(sceneIn(scene, view).pictureNote);
    view.streets = hadStreets;
    update();
    const fileName = holder.fileName ?? scene.fileName ?? "map.png";
    download(image, showsToday(scene, view) ? fileName.replace(/\.png$/, " - today.png") : fileName);
  }

  function showScene(packed) {
    const lastBounds = String(scene?.bounds);
    scene = JSON.parse(atob(packed));
    const hasNewOutlines = String(scene.bounds) !== lastBounds;
    if (hasNewOutlines) land.setLatLngs(scene.outlines.map((steps) => [ringOf(steps)]));
    if (view.subject !== subjectOf(scene)) return reset();
    showControls(scene, view, actions);
    update();
  }

  // The dashboard calls these to show the next plan, or the site picked, without loading the page again.
  Object.assign(window, { showScene, redraw: draw });

  map.attributionControl.setPrefix("Leaflet").addAttribution("Natural Earth");
  showScene(packedScene);
  // Streamlit announces no change of theme, so the map looks for itself.
  setInterval(() => {
    if (frame && followTheme(frame, view)) draw();
  }, 1000);
  map.on("click", ({ latlng }) => holder.onMapClick?.([latlng.wrap().lat, latlng.wrap().lng]));
  map.on("moveend", () => {
    if (isFitting) return;
    view.centre = [map.getCenter().lat, map.getCenter().lng];
    view.zoom = map.getZoom();
    draw();
  });
  addEventListener("resize", fit);
}
