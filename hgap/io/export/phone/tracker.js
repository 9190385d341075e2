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
    // The probabilities of the samples from `first` on. All others are too unlikely to keep.
    this.first = 0;
    this.belief = [];
    this.last = null;
    this.pace = null;
    this.suggest(0, 0);
  }

  /** Take the driver's word that the vehicle is on this stretch, and nearly forget the rest. */
  suggest(from, to) {
    const [start, end] = [this.index(from), this.index(to) + 1];
    const first = Math.min(start, this.first);
    const size = Math.max(end, this.first + this.belief.length) - first;
    const weight = (n) => 1e-6 * (this.belief[n - this.first] ?? 0) + (n >= start && n < end) / (end - start);
    this.belief = Array.from({ length: size }, (_, n) => weight(first + n));
    this.first = first;
    this.along = from;
  }

  /** Take a fix. Gives how far it lies from where the vehicle now seems to be. */
  update(point, accuracy) {
    const error = Math.max(accuracy, LEAST_ERROR);
    const moved = this.last ? distance(point, this.last) : 0;
    const [first, spread] = this.moved(this.steps(moved, error));
    this.last = point;
    let sum = 0;
    for (let n = 0; n < spread.length; n++) {
      const [x, y] = this.samples[first + n];
      spread[n] *= Math.exp(-((x - point[0]) ** 2 + (y - point[1]) ** 2) / (2 * error ** 2)) + STRAY;
      sum += spread[n];
    }
    let [start, end] = [0, spread.length];
    while (spread[start] < NEGLIGIBLE * sum) start++;
    while (spread[end - 1] < NEGLIGIBLE * sum) end--;
    this.belief = spread.slice(start, end).map((weight) => weight / sum);
    this.first = first + start;
    // The median is steadier than the likeliest sample, and unlike the mean lies on one pass.
    const before = this.along;
    let [median, below] = [this.first - 1, 0];
    while (below < 0.5) below += this.belief[++median - this.first];
    this.along = median * SPACING;
    this.pace = 0.8 * (this.pace ?? 0) + 0.2 * Math.min(Math.max(this.along - before, 0), moved + error);
    return distance(point, this.samples[median]);
  }

  /** The chance of going on by 0, 1, 2 ... samples. Most likely the vehicle halts or keeps its pace. */
  steps(moved, error) {
    // After a gap in the fixes, the road may be much longer than the straight line.
    const most = Math.ceil(Math.min(3 * moved + 2 * error, 20000) / SPACING);
    const pace = this.pace ?? 0;
    const near = (metres, middle, width) => Math.exp(-0.5 * ((metres - middle) / width) ** 2) / width;
    return Array.from({ length: most + 1 }, (_, n) => {
      const metres = n * SPACING;
      const halts = n ? 0 : 0.25; // Without this, noise at a halt could lead round a short dead end.
      return halts + near(metres, pace, 4 + pace / 3) + 0.005 * near(metres, moved, 2 * error) + 1e-5 / most;
    });
  }

  /** The first sample that the vehicle may have come to, and the chances from there on. */
  moved(steps) {
    const [here, skipped] = [this.index(this.along), this.index(this.along + SKIP_METRES)];
    const first = Math.max(Math.min(this.first, here) - 1, 0);
    const last = Math.min(Math.max(this.first + this.belief.length + steps.length, skipped), this.samples.length - 1);
    const spread = new Float64Array(last - first + 1).fill(SKIP, here - first, skipped - first + 1);
    for (let n = 0; n < this.belief.length; n++) {
      const [weight, at] = [this.belief[n], this.first + n - first];
      if (weight < NEGLIGIBLE) continue;
      for (let step = 0; step < steps.length; step++) spread[Math.min(at + step, last - first)] += weight * steps[step];
      spread[Math.max(at - 1, 0)] += 0.05 * weight * steps[0];
    }
    return [first, spread];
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
