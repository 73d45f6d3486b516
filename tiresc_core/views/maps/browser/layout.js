// Where the sites and the names of towns go, so that none covers another. Both are placed greedily, the most important
// first. All is in pixels at the current zoom: a town's position is its `at`, and `size` is the width of a marker.
const MANY_TOWNS = 60;
const GOLDEN_ANGLE = 2.4; // radians: successive turns by it never line up
const SPOTS_TRIED = 80;
const LABEL_HEIGHT = 16;
const LETTER_WIDTH = 7;

const isUnused = (site) => site.state === "closed";

// A site's first choice: the sites of a town stand evenly on a ring, with the unused ones in between.
function placeOnRing(site, neighbours, size, hasManyTowns) {
  const usedCount = neighbours.filter((other) => !isUnused(other)).length;
  const alike = neighbours.filter((other) => isUnused(other) === isUnused(site));
  const position = alike.indexOf(site) + (isUnused(site) ? 0.5 : 0);
  const angle = (2 * Math.PI * position) / alike.length - 0.72 * Math.PI;
  const isFullRing = usedCount > 2;
  let radius = size * (isFullRing ? 1 + 0.15 * usedCount : 1.15);
  if (usedCount === 1 && !isUnused(site)) radius = 0.65 * size; // it touches its town, and so is not read as the next
  if (hasManyTowns && neighbours.length === 1) radius = 0; // beside its town, it would seem to be in the next
  return { angle, radius, isFullRing };
}

// Gives each site an `at` near its town, spiralling outwards from its first choice until a spot is free.
// A town with a full ring of sites gets that ring's `radius`, so that its name can stay outside.
function placeSites(sites, towns, size) {
  const byTown = new Map();
  for (const site of sites) byTown.set(site.town, [...(byTown.get(site.town) ?? []), site]);

  const taken = [];
  const isFree = (spot) => taken.every((other) => other.distanceTo(spot) > size * 1.08);
  for (const site of [...sites.filter((site) => !isUnused(site)), ...sites.filter(isUnused)]) {
    const town = towns[site.town];
    const { angle, radius, isFullRing } = placeOnRing(site, byTown.get(site.town), size, towns.length > MANY_TOWNS);
    const spot = (step) => {
      const distance = radius + 0.5 * size * Math.floor(step / 10);
      const turn = angle + step * GOLDEN_ANGLE;
      return town.at.add([distance * Math.cos(turn), distance * Math.sin(turn)]);
    };
    let step = 0;
    while (step < SPOTS_TRIED && !isFree(spot(step))) step += 1;
    site.at = spot(step < SPOTS_TRIED ? step : 0);
    taken.push(site.at);
    town.radius = isFullRing ? radius : 0;
  }
}

// Where a town's name could go, the nearest first: right, left, below and above at growing distances, then diagonally.
function labelBoxes(town, width, size) {
  const outsideRing = town.radius + size / 2;
  const distances = town.radius ? [] : [7, size / 2 + 3];
  distances.push(outsideRing + 3);
  if (size > 20) distances.push(outsideRing + size + 3); // on a small map, that far out would name the next town

  const corners = [];
  for (const distance of distances) {
    corners.push([distance, -LABEL_HEIGHT / 2], [-distance - width, -LABEL_HEIGHT / 2]);
    corners.push([-width / 2, distance], [-width / 2, -distance - LABEL_HEIGHT]);
  }
  for (const top of [-outsideRing - LABEL_HEIGHT, outsideRing]) {
    corners.push([outsideRing / 2, top], [-outsideRing / 2 - width, top]);
  }
  return corners.map((corner) => L.bounds(town.at.add(corner), town.at.add(corner).add([width, LABEL_HEIGHT])));
}

// The towns that are named, each with the box of its name. `zoomedIn` is in levels from the view of the whole network.
// A town with no room at this zoom is left out; its tooltip still names it.
function placeLabels(towns, sites, size, inView, zoomedIn) {
  const hasManyTowns = towns.length > MANY_TOWNS;
  const atFirst = hasManyTowns ? 14 : 32; // more would bury the flows
  const most = Math.min(atFirst * 3 ** Math.max(0, zoomedIn), 70);
  const candidates = towns.filter((town) => !hasManyTowns || inView.contains(town.at));
  candidates.sort((one, other) => other.rank - one.rank);

  const half = [size / 2, size / 2];
  const boxOf = (site) => L.bounds(site.at.subtract(half), site.at.add(half));
  const taken = sites.filter((site) => !isUnused(site)).map(boxOf);
  const unused = sites.filter(isUnused).map(boxOf);
  const townsInUse = new Set(sites.filter((site) => !isUnused(site)).map((site) => towns[site.town]));
  const isFree = (box) => !taken.some((other) => other.overlaps(box));
  const labels = [];
  for (const town of candidates.slice(0, most)) {
    const boxes = labelBoxes(town, LETTER_WIDTH * town.name.length + 4, size).filter(isFree);
    let free = boxes.filter((box) => !unused.some((other) => other.overlaps(box)));
    if (!free.length && townsInUse.has(town)) free = boxes; // its name matters more than a site that was not chosen
    const box = free.find((candidate) => inView.contains(candidate)) ?? free[0];
    if (!box) continue;
    taken.push(L.bounds(box.min.subtract([6, 4]), box.max.add([6, 4])));
    labels.push({ town, box });
  }
  return labels;
}
