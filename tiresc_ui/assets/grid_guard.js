// Keeps a name such as =1+1 from running as a formula when cells of a grid reach a spreadsheet.
//
// Copied cells: such text gets the leading apostrophe that TireSC's CSV files give it. A grid pastes from the attribute
// gdg-raw-value, which stays as it is, so copying from one grid to another changes nothing.
// Streamlit's own CSV button has no such guard and is hidden. Every table has a safe download elsewhere.

const STARTS_A_FORMULA = /^\s*[=+\-@]/;
const SIGNED_NUMBER = /^\s*[+-]?[\d.,\s]*(e[+-]?\d+)?%?$/i;
// In tab-separated text, a cell is quoted if it holds a tab, a line break or a quotation mark.
const TEXT_CELL = /"(?:[^"]|"")*"|[^\t\n]+/g;

function guarded(text) {
  const isFormula = STARTS_A_FORMULA.test(text) && !SIGNED_NUMBER.test(text);
  return isFormula ? `'${text}` : text;
}

function guardedText(cells) {
  return cells.replace(TEXT_CELL, (cell) => (cell.startsWith('"') ? `"${guarded(cell.slice(1))}` : guarded(cell)));
}

function guardedHtml(table) {
  const page = new DOMParser().parseFromString(table, "text/html");
  for (const cell of page.querySelectorAll("td")) {
    if (guarded(cell.textContent) !== cell.textContent) cell.prepend("'");
  }
  return page.head.innerHTML + page.body.innerHTML;
}

// Runs before the grid's own listener, which then writes to the clipboard through the guard.
function guardClipboard(event) {
  if (!document.activeElement?.closest("[data-testid=stDataFrame]")) return;
  const clipboard = event.clipboardData;
  const write = clipboard.setData.bind(clipboard);
  clipboard.setData = (type, data) => write(type, type === "text/html" ? guardedHtml(data) : guardedText(data));
}

// A table too wide for a grid is plain HTML, and the browser copies what is selected in it.
function guardSelection(event) {
  const selection = getSelection();
  const ends = [selection.anchorNode, selection.focusNode].map((node) => (node?.closest ? node : node?.parentElement));
  if (!ends.some((element) => element?.closest(".text-table"))) return;
  const cells = guardedText(selection.toString());
  if (cells === selection.toString()) return;
  event.clipboardData.setData("text/plain", cells);
  event.preventDefault();
}

export default function () {
  if (window.tirescGridGuard) return;
  window.tirescGridGuard = true;
  addEventListener("copy", guardClipboard, true);
  addEventListener("copy", guardSelection);
  addEventListener("cut", guardClipboard, true);
  const style = document.createElement("style");
  style.textContent = '[data-testid=stElementToolbarButton]:has([aria-label^="Download as CSV"]) { display: none; }';
  document.head.append(style);
}
