// The shortest way back to the route, by the streets that the page holds. It keeps to one-way streets,
// closures and banned turns. An arc is a street in one direction: 2 * street, plus 1 from its end.

const U_TURN = 80; // Metres that it is worth driving to avoid one.
const ON_A_STREET = 150; // Further from any, the way begins with no street.

class Streets {
  constructor({ streets, names = [], named = [], open = "", bans = [] }) {
    this.lines = streets.map(pointsOf);
    this.names = named.map((number) => names[number]);
    this.lengths = this.lines.map(lengthOf);
    this.bans = new Set(bans.map(String));
    this.isOpen = (arc) => open[arc] === "1";
    this.arrivals = new Map();
    for (let arc = 0; arc < open.length; arc++) if (this.isOpen(arc)) append(this.arrivals, String(this.lineOf(arc).at(-1)), arc);
  }

  get junctions() {
    return this.lines.flatMap((line) => [line[0], line.at(-1)]);
  }

  lineOf(arc) {
    return arc & 1 ? [...this.lines[arc >> 1]].reverse() : this.lines[arc >> 1];
  }

  /** Each open arc that passes within a radius: how near, how far along it, and its heading there. */
  arcsNear(point, radius) {
    return this.lines.flatMap((line, street) => {
      if (distance(point, line[0]) > this.lengths[street] + radius) return [];
      const { away, along, angle } = nearestOn(line, point);
      const both = [
        { arc: 2 * street, away, along, angle },
        { arc: 2 * street + 1, away, along: this.lengths[street] - along, angle: angle + Math.PI },
      ];
      return away > radius ? [] : both.filter(({ arc }) => this.isOpen(arc));
    });
  }

  /** The arc by which the route goes on from a place, and the metres to its start from each arc's end. */
  towards(course, place) {
    if (this.goal?.place === place) return this.goal;
    // A vehicle seems to leave the route a little before the junction at which it does.
    const from = placesOf(place, Math.min(place + NEAR, course.last)).find((at) => course.junctions.has(at)) ?? place;
    const [a, b] = [Math.min(from + 1, course.last - 2), from + 3].map((at) => course.samples[course.index(at * SPACING)]);
    const [middle, angle] = [[(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], Math.atan2(b[1] - a[1], b[0] - a[0])];
    const found = leastOf(this.arcsNear(middle, 20), (near) => near.away - 5 * Math.cos(near.angle - angle));
    const [point, left, onward] = [course.samples[from], new Map(), new Map()];
    const open = new Map(found ? [[found.arc, -this.lengths[found.arc >> 1]]] : []);
    while (open.size) {
      const [arc, metres] = leastOf(open, ([, value]) => value);
      open.delete(arc);
      // The goal's own arc is reached once more, for a vehicle that is on it but beyond the place.
      if (metres >= 0) left.set(arc, metres);
      for (const before of this.arrivals.get(String(this.lineOf(arc)[0])) ?? []) {
        const total = Math.max(metres + this.lengths[arc >> 1], 0) + (before === (arc ^ 1) ? U_TURN : 0);
        if (left.has(before) || this.bans.has(`${before},${arc}`) || total >= open.get(before)) continue;
        open.set(before, total);
        onward.set(before, arc);
      }
    }
    const along = found ? nearestOn(this.lineOf(found.arc), point).along : 0;
    return (this.goal = { place, point, arc: found?.arc, along, left, onward });
  }

  /** The way from a point to a place of the route. Without `names`, it is only the straight line. */
  wayBack(course, place, point, heading) {
    const goal = this.towards(course, place);
    const isAhead = ({ arc, along }) => arc === goal.arc && along <= goal.along + SPACING;
    const turnsRound = ({ angle }) => Math.cos(angle - heading) < -0.5;
    const metresFrom = (near) =>
      goal.along - near.along + (isAhead(near) ? 0 : this.lengths[near.arc >> 1] + (goal.left.get(near.arc) ?? Infinity));
    const nearby = this.arcsNear(point, ON_A_STREET);
    const nearest = leastOf(nearby, ({ away }) => away)?.away;
    const starts = nearby.filter((near) => near.away <= nearest + 10 && metresFrom(near) < Infinity);
    const start = leastOf(starts, (near) => metresFrom(near) + 3 * near.away + (turnsRound(near) ? U_TURN : 0));
    if (!start) return { points: [point, goal.point] };
    const arcs = [start.arc];
    while (!isAhead(start) && (arcs.length === 1 || arcs.at(-1) !== goal.arc)) arcs.push(goal.onward.get(arcs.at(-1)));
    const line = arcs.flatMap((arc) => this.lineOf(arc));
    const end = lengthOf(line) - this.lengths[goal.arc >> 1] + goal.along;
    const names = arcs.slice(0, goal.along < 2 * SPACING ? -1 : undefined).map((arc) => this.names[arc >> 1]);
    return {
      points: [...partOf(line, start.along, end), goal.point],
      names: names.filter(Boolean).filter((name, n, all) => name !== all[n - 1]),
      turnsRound: turnsRound(start),
    };
  }
}

function nearestOn(line, point) {
  let [nearest, gone] = [{ away: distance(point, line[0]) + 1, along: 0, angle: 0 }, 0];
  for (let n = 1; n < line.length; n++) {
    const [[x, y], [toX, toY], size] = [line[n - 1], line[n], distance(line[n - 1], line[n]) || 1];
    const share = Math.min(Math.max(((point[0] - x) * (toX - x) + (point[1] - y) * (toY - y)) / size ** 2, 0), 1);
    const away = distance(point, [x + share * (toX - x), y + share * (toY - y)]);
    if (away < nearest.away) nearest = { away, along: gone + share * size, angle: Math.atan2(toY - y, toX - x) };
    gone += size;
  }
  return nearest;
}

/** A line from so many metres along it, with its points before so many. */
function partOf(line, from, to) {
  let gone = 0;
  const later = line.filter((point, n) => (gone += distance(point, line[n - 1] ?? point)) > from && gone < to);
  return [marks(line, Math.max(from, 0.1), Infinity).next().value?.at ?? line.at(-1), ...later];
}
