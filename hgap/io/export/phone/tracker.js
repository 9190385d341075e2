"use strict";
// How far along its route a vehicle is. The nearest point will not do where a route passes a place
// twice, so this keeps a probability for every few metres of the route (a hidden Markov model's
// forward pass): each fix moves it forward, and weighs it by how near the fix lies.

const SPACING = 5; // Metres from one sample of the route to the next.
const LEAST_ERROR = 15; // Metres. Phones overstate their accuracy, and maps are not exact.
const STRAY = 1e-4; // What a fix that is far off still counts.
const SKIP = 1e-9; // The chance of each sample that a shortcut leads to,
const SKIP_METRES = 800; // up to this far ahead.
const NEGLIGIBLE = 1e-15;

class Tracker {
  /** `points` is the route as [x, y] in metres. */
  constructor(points) {
    this.samples = [points[0]];
    let owed = SPACING;
    for (let n = 1; n < points.length; n++) {
      const [[x, y], [toX, toY]] = [points[n - 1], points[n]];
      const size = Math.hypot(toX - x, toY - y);
      for (; owed <= size; owed += SPACING) {
        this.samples.push([x + ((toX - x) * owed) / size, y + ((toY - y) * owed) / size]);
      }
      owed -= size;
    }
    this.belief = new Float64Array(this.samples.length);
    this.last = null;
    this.pace = null;
    this.suggest(0, 0);
  }

  /** Take the driver's word that the vehicle is on this stretch, and nearly forget the rest. */
  suggest(from, to) {
    const [first, last] = [this.index(from), this.index(to)];
    this.belief = this.belief.map((weight) => weight * 1e-6);
    for (let n = first; n <= last; n++) this.belief[n] += 1 / (last - first + 1);
    this.along = from;
  }

  /** Take a fix. Gives how far it lies from where the vehicle now seems to be. */
  update(point, accuracy) {
    const error = Math.max(accuracy, LEAST_ERROR);
    const moved = this.last ? distance(point, this.last) : 0;
    const spread = this.moved(this.steps(moved, error));
    this.last = point;
    let sum = 0;
    spread.forEach((weight, n) => {
      if (!weight) return;
      spread[n] *= Math.exp(-0.5 * (distance(point, this.samples[n]) / error) ** 2) + STRAY;
      sum += spread[n];
    });
    this.belief = spread.map((weight) => (weight / sum > NEGLIGIBLE ? weight / sum : 0));
    // The median is steadier than the likeliest sample, and unlike the mean lies on one pass.
    const before = this.along;
    let [median, below] = [-1, 0];
    while (below < 0.5) below += this.belief[++median];
    this.along = median * SPACING;
    this.pace = 0.8 * (this.pace ?? 0) + 0.2 * Math.min(Math.max(this.along - before, 0), moved + error);
    return distance(point, this.samples[median]);
  }

  /** The chance of going on by 0, 1, 2 ... samples. Most likely the vehicle keeps its pace. */
  steps(moved, error) {
    // After a gap in the fixes, the road may be much longer than the straight line.
    const most = Math.ceil(Math.min(3 * moved + 2 * error, 20000) / SPACING);
    const pace = this.pace ?? 0;
    const near = (metres, middle, width) => Math.exp(-0.5 * ((metres - middle) / width) ** 2) / width;
    return Array.from({ length: most + 1 }, (_, n) => {
      const metres = n * SPACING;
      return near(metres, pace, 4 + pace / 3) + 0.05 * near(metres, moved, 2 * error) + 1e-3 / most;
    });
  }

  moved(steps) {
    const spread = new Float64Array(this.belief.length);
    const end = spread.length - 1;
    this.belief.forEach((weight, n) => {
      if (!weight) return;
      for (let step = 0; step < steps.length; step++) spread[Math.min(n + step, end)] += weight * steps[step];
      spread[Math.max(n - 1, 0)] += 0.3 * weight * steps[0];
    });
    const here = this.index(this.along);
    for (let n = here; n <= this.index(this.along + SKIP_METRES); n++) spread[n] += SKIP;
    return spread;
  }

  /** The next time that the route passes near a point, or else the last. Null if it never does. */
  passOf(point, from, within) {
    const order = [...this.samples.keys()];
    const here = this.index(from);
    const found = [...order.slice(here), ...order.slice(0, here).reverse()].find(
      (n) => distance(point, this.samples[n]) < within,
    );
    return found === undefined ? null : found * SPACING;
  }

  index(metres) {
    return Math.max(0, Math.min(Math.round(metres / SPACING), this.samples.length - 1));
  }
}

function distance([x, y], [toX, toY]) {
  return Math.hypot(toX - x, toY - y);
}
