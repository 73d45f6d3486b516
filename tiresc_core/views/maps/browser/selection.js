// What the planner's choices select from a scene. `scene.py` describes the scene.
//
// A `view` holds those choices:
//   period, scenario, product   the number of the one chosen, or undefined for all of them
//   colouring                   the label of the figure that colours the towns, or undefined
//   hidden                      the kinds of site and flow that were switched off in the legend
//   today, streets              whether those switches are on
//   centre, zoom                set once the map has been moved
const EVERY = -1; // in a scene, in place of the number of a scenario: the same in all of them

const matches = (chosen, number) => chosen === undefined || number === EVERY || number === chosen;

const showsToday = (scene, view) => Boolean(view.today && scene.today);

// The plan's scene, or the same scene with today's network in it.
function sceneIn(scene, view) {
  return showsToday(scene, view) ? { ...scene, ...scene.today } : scene;
}

function isOneScenario(scene, view) {
  return view.scenario !== undefined || scene.scenarios?.length === 1;
}

function colouringIn(scene, view) {
  return scene.colourings?.find(({ label }) => label === view.colouring);
}

// A site's `state` is that at the end of the horizon. In an earlier period it may not have opened, or closed, yet.
function stateIn(site, view) {
  if (view.period === undefined) return site.state;
  if (site.closes !== undefined && view.period < site.closes) return "open";
  if (site.opens !== undefined && view.period < site.opens) return site.role === "distribution" ? "ships" : "closed";
  return site.state;
}

// The worst thing wrong at a site or town. Its troubles come worst first.
function troubleIn(node, view) {
  for (const [scenario, period, text] of node.troubles ?? []) {
    if (matches(view.scenario, scenario) && matches(view.period, period)) return text;
  }
  return undefined;
}

// A lane's amount and freight in each period, or one total where no period is chosen. With no scenario chosen they are
// expected values.
function sumsIn(parts, scene, view) {
  const sums = [];
  for (const [scenario, period, product, amount, freight] of parts) {
    if (!matches(view.scenario, scenario) || !matches(view.product, product)) continue;
    const countsInFull = scenario === EVERY || view.scenario !== undefined;
    const weight = countsInFull ? 1 : scene.scenarios[scenario].probability;
    const slot = view.period === undefined ? 0 : period;
    sums[slot] ??= { amount: 0, freight: 0 };
    sums[slot].amount += weight * amount;
    sums[slot].freight += weight * freight;
  }
  return sums;
}

// The flows in view, and by unit the amount of the widest line. All periods share one scale, so that the network is
// seen to grow. With no filter, the scale may also be that of other maps beside this one.
function flowsIn(scene, view) {
  const isUnfiltered = view.period === undefined && view.product === undefined;
  const largest = isUnfiltered ? { ...scene.largest } : {};
  const flows = [];
  for (const [kind, from, to, parts] of scene.flows) {
    const unit = scene.kinds[kind].unit;
    const sums = sumsIn(parts, scene, view);
    for (const { amount } of sums.filter(Boolean)) largest[unit] = Math.max(largest[unit] ?? 0, Math.abs(amount));
    const inView = sums[view.period ?? 0];
    if (inView?.amount) flows.push({ kind, from, to, ...inView });
  }
  return { flows, largest };
}
