// Notes which case is open: in sessionStorage for this tab, with its sliders, and in a cookie for the whole browser.
// After a refresh or a restart the server has a new visit, and the tab first tells it what it had.
const YEAR_IN_SECONDS = 365 * 24 * 3600;

export default function ({ data, setStateValue }) {
  const before = JSON.parse(sessionStorage.getItem(data.key) ?? "null");
  if (before && before.visit !== data.visit && !data.hasHeard) {
    setStateValue("before", before);
    return; // the note stays until the server has acted on it, in case the page is refreshed again
  }
  sessionStorage.setItem(data.key, JSON.stringify({ visit: data.visit, place: data.place, sliders: data.sliders }));
  document.cookie = `${data.key}=${data.place}; max-age=${YEAR_IN_SECONDS}; path=/; SameSite=Strict`;
}
