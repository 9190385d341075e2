"use strict";
// A route as samples a few metres apart, and the parts of it that have been driven. Coordinates are
// metres east and south. A place on the route is the index of a sample.

const SPACING = 5; // Metres from one sample to the next.
const CELL = 50;
const LEAST_GAP = 35; // Metres. To turn round less far than this before a street's end misses nothing,
const LEAST_STREET = 20; // and nor does leaving out a whole street that is shorter than this.
const HALT_WORTH = { visit: 100, unload: 500 }; // In metres of serving.

class Course {
  /** `instructions` have their `points`, and get their `start` and `end` in metres. */
  constructor(instructions, junctions) {
    this.length = 0;
    for (const instruction of instructions) {
      instruction.start = this.length;
      instruction.end = this.length += lengthOf(instruction.points);
    }
    const line = instructions.flatMap(({ points }) => points);
    this.samples = [line[0], ...Array.from(marks(line, SPACING, SPACING), ({ at }) => at)];
    this.last = this.samples.length - 1;
    this.cells = new Map();
    this.samples.forEach(([x, y], place) => append(this.cells, cellOf(x, y), place));
    this.junctions = new Set(junctions.flatMap((point) => this.passes(point, 0.8 * SPACING)));
    this.twins = [];
    this.workBefore = new Float64Array(this.samples.length + 1);
    for (const { action, start, end, visits = [] } of instructions) {
      const [first, last] = [this.index(start), this.index(end)];
      for (let place = first; place < last && action === "serve"; place++) this.workBefore[place + 1] += SPACING;
      for (const { along } of visits) this.workBefore[this.index(start + along) + 1] += HALT_WORTH.visit;
      if (action === "unload") this.workBefore[first + 1] += HALT_WORTH.unload;
    }
    for (let place = 0; place <= this.last; place++) this.workBefore[place + 1] += this.workBefore[place];
  }

  index(metres) {
    return Math.max(0, Math.min(Math.round(metres / SPACING), this.last));
  }

  /** The nearest place of each time that the route comes within a radius of a point, in order. */
  passes(point, radius) {
    const [[x, y], near] = [point, []];
    const away = (place) => (this.samples[place] ? distance(point, this.samples[place]) : Infinity);
    for (let east = x - radius; east < x + radius + CELL; east += CELL) {
      for (let south = y - radius; south < y + radius + CELL; south += CELL) {
        for (const place of this.cells.get(cellOf(east, south)) ?? []) {
          const metres = away(place);
          if (metres <= radius && metres < away(place - 1) && metres <= away(place + 1)) near.push(place);
        }
      }
    }
    return near.sort((one, other) => one - other);
  }

  /** The other times that the route passes a place. */
  twinsOf(place) {
    return (this.twins[place] ??= this.passes(this.samples[place], SPACING + 1).filter((twin) => Math.abs(twin - place) > 3));
  }

  /** Whether two passes of a place go different ways from it. Until they do, no fix tells them apart. */
  partsFrom(place, twin) {
    const [ours, theirs] = [place, twin].map((from) => this.samples[Math.min(from + 4, this.last)]);
    return distance(ours, theirs) > 2 * SPACING;
  }

  /** Whether a stretch is too short and too straight to have been driven round. */
  isShortHop(from, to) {
    const metres = (to - from) * SPACING;
    return metres <= 2 * LEAST_GAP && distance(this.samples[from], this.samples[to]) > 0.6 * metres;
  }

  /** The metres of serving, with the halts' worth, that are not driven between two places. */
  workLeft(driven, from, to) {
    return gapsIn(driven, from, to).reduce((sum, [a, b]) => sum + this.workBefore[b] - this.workBefore[a], 0);
  }

  /** Whether a stretch that was not driven is more than a cut corner, or the error of a fix. */
  isNotable([from, to]) {
    const least = this.junctions.has(from) && this.junctions.has(to) ? LEAST_STREET : LEAST_GAP;
    for (let place = from; place <= to; place++) if (distance(this.samples[from], this.samples[place]) >= least) return true;
    return false;
  }
}

/** Stretches are [from, to], in order and apart. These give a new list. */
function withStretch(stretches, from, to) {
  const met = stretches.filter(([a, b]) => b >= from && a <= to);
  const joined = [Math.min(from, met[0]?.[0] ?? from), Math.max(to, met.at(-1)?.[1] ?? to)];
  return [...stretches.filter(([, b]) => b < from), joined, ...stretches.filter(([a]) => a > to)];
}

function withoutStretch(stretches, from, to) {
  return stretches.flatMap(([a, b]) => [[a, Math.min(b, from)], [Math.max(a, to), b]]).filter(([a, b]) => a < b);
}

function gapsIn(stretches, from, to) {
  const gaps = [];
  for (const [a, b] of stretches) {
    if (a >= to) break;
    if (a > from) gaps.push([from, a]);
    from = Math.max(from, b);
  }
  return from < to ? [...gaps, [from, to]] : gaps;
}

function cellOf(x, y) {
  return Math.floor(x / CELL) * 1e6 + Math.floor(y / CELL);
}

function append(lists, key, value) {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

function leastOf(items, valueOf) {
  let [least, value] = [undefined, Infinity];
  for (const item of items) if (valueOf(item) < value) [least, value] = [item, valueOf(item)];
  return least;
}

function distance([x, y], [toX, toY]) {
  return Math.sqrt((toX - x) ** 2 + (toY - y) ** 2);
}

function lengthOf(line) {
  return line.reduce((sum, point, n) => sum + distance(point, line[n - 1] ?? point), 0);
}

/** A line, from the steps between its points. */
function pointsOf(steps) {
  const points = [];
  for (let [n, x, y] = [0, 0, 0]; n < steps.length; n += 2) points.push([(x += steps[n]), (y += steps[n + 1])]);
  return points;
}

/** Positions and headings along a line. */
function* marks(line, first, spacing) {
  let owed = first;
  for (let n = 1; n < line.length; n++) {
    const [[x, y], [toX, toY]] = [line[n - 1], line[n]];
    const [size, angle] = [Math.hypot(toX - x, toY - y), Math.atan2(toY - y, toX - x)];
    for (; owed <= size; owed += spacing) {
      yield { at: [x + owed * Math.cos(angle), y + owed * Math.sin(angle)], angle };
    }
    owed -= size;
  }
}
