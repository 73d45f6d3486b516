// Holds a map's frame. The next plan is handed to the frame on show, so that a slider move neither flashes nor reloads.
// The frame finds what it needs on its holder: the planner's `view`, the site `picked`, and where clicks go.
const LEAST_HEIGHT = 280;

function heightToBottomOfWindow(holder) {
  const scrolled = holder.closest("[data-testid=stMain]").scrollTop;
  const top = holder.getBoundingClientRect().top + scrolled;
  return Math.max(LEAST_HEIGHT, Math.floor(innerHeight - top - 8));
}

// A banner that comes or goes moves the map, so the page around it is watched. Returns a function that ends that.
function keepHeight(holder, height) {
  const resize = () => {
    if (!holder.isConnected) return;
    holder.style.height = height === "fill" ? `${heightToBottomOfWindow(holder)}px` : height;
  };
  const watcher = new ResizeObserver(() => requestAnimationFrame(resize));
  for (const part of ["stMain", "stMainBlockContainer"]) {
    const around = holder.closest(`[data-testid=${part}]`);
    if (around) watcher.observe(around);
  }
  resize();
  return () => watcher.disconnect();
}

// Views are kept on the window, so that they outlive a visit to another page.
function viewOf(key) {
  window.mapViews ??= {};
  window.mapViews[key] ??= {};
  return window.mapViews[key];
}

export default function ({ data, parentElement, setTriggerValue }) {
  const holder = parentElement.querySelector(".map-holder");
  const isNewPick = holder.picked !== data.picked;
  holder.picked = data.picked;
  holder.fileName = data.fileName;
  holder.view = viewOf(data.key);
  holder.onMapClick = data.takesSpots ? (position) => setTriggerValue("click", position) : null;
  holder.onSiteClick = data.takesSites ? (name) => setTriggerValue("site", name) : null;
  holder.scene = data.page.match(/\/\*scene\*\/"([^"]*)"/)[1];
  const stopWatching = keepHeight(holder, data.height);

  const bringUpToDate = (frame) => {
    if (frame.scene !== holder.scene) {
      frame.scene = holder.scene;
      frame.contentWindow.showScene(holder.scene);
    } else if (isNewPick) {
      frame.contentWindow.redraw();
    }
  };
  if (!holder.firstChild) {
    const frame = Object.assign(document.createElement("iframe"), { title: "Map", srcdoc: data.page });
    frame.scene = holder.scene;
    frame.onload = () => bringUpToDate(frame); // a newer plan may have come while it loaded
    holder.append(frame);
  } else if (holder.firstChild.contentWindow?.showScene) {
    bringUpToDate(holder.firstChild);
  }
  return stopWatching;
}
