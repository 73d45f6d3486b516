// Shows a list that Python has drawn and escaped, and reports a click on one of its rows.
export default function ({ data, parentElement, setTriggerValue }) {
  const panel = parentElement.querySelector(".panel");
  if (panel.shown !== data) {
    // Only on a change, since drawing it again folds what the planner has unfolded.
    panel.innerHTML = data;
    panel.shown = data;
  }
  panel.onclick = ({ target }) => {
    const row = target.closest("[data-table]");
    if (row) setTriggerValue("pick", [row.dataset.table, row.dataset.name]);
  };
}
