// Holds a map's frame. The next plan is handed to the frame on show, so that a slider move neither flashes nor reloads.
function fill(holder) {
  const top = holder.getBoundingClientRect().top + holder.closest("[data-testid=stMain]").scrollTop;
  holder.style.height = `${Math.max(280, Math.floor(innerHeight - top - 8))}px`;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const holder = parentElement.querySelector(".map-holder");
  holder.view = (window.mapViews ??= {})[data.key] ??= {};
  holder.onMapClick = data.takesSpots ? (at) => setTriggerValue("click", at) : null;
  holder.onSiteClick = data.takesSites ? (name) => setTriggerValue("site", name) : null;
  const isNewPick = holder.picked !== data.picked;
  holder.picked = data.picked;
  holder.scene = data.page.match(/\/\*scene\*\/"([^"]*)"/)[1];

  const resize = () => (data.height === "fill" ? fill(holder) : (holder.style.height = data.height));
  const watcher = new ResizeObserver(() => requestAnimationFrame(() => holder.isConnected && resize()));
  for (const part of ["stMain", "stMainBlockContainer"]) {
    const around = holder.closest(`[data-testid=${part}]`);
    if (around) watcher.observe(around);
  }
  resize();

  const show = (frame) => {
    if (frame.scene !== holder.scene) frame.contentWindow.showScene((frame.scene = holder.scene));
    else if (isNewPick) frame.contentWindow.redraw();
  };
  if (!holder.firstChild) {
    const frame = Object.assign(document.createElement("iframe"), { title: "Map", srcdoc: data.page });
    Object.assign(frame, { scene: holder.scene, onload: () => show(frame) });
    holder.append(frame);
  } else if (holder.firstChild.contentWindow?.showScene) show(holder.firstChild);
  return () => watcher.disconnect();
}
