// A grid sends an edit a moment after it is made, and drops it if the page changes first. So a click on a link or a
// button that comes right after typing in a grid is held back until the edit is on its way.
export default function () {
  if (window.tirescEditGuard) return;
  window.tirescEditGuard = true;
  const SETTLE_MS = 450;
  const CONTROLS = "a, :is([data-testid=stButton], [data-testid=stDownloadButton], [data-testid=stFormSubmitButton]) button";
  let editedAt = -Infinity;
  const noteEdit = (event) => {
    const isTyping = event.type !== "pointerdown" && event.target.closest?.("[data-testid=stDataFrame]");
    const isCellEditorOpen = document.querySelector("#portal")?.childElementCount > 0;
    if (isTyping || isCellEditorOpen) editedAt = performance.now();
  };
  for (const type of ["keydown", "paste", "pointerdown"]) addEventListener(type, noteEdit, true);
  addEventListener("click", (event) => {
    const control = event.target.closest?.(CONTROLS);
    const wait = editedAt + SETTLE_MS - performance.now();
    if (control && event.isTrusted && wait > 0) {
      event.preventDefault();
      event.stopPropagation();
      setTimeout(() => control.click(), wait);
    }
  }, true);
}
