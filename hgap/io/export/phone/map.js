// The map, on a canvas with north up. Coordinates are metres east and south.

const BOLD_INSTRUCTIONS = 3; // The rest is faint, so that the order is plain where the route recurs.

class RouteMap {
  constructor(canvas, streets, instructions, keepsLeft) {
    this.aside = keepsLeft ? -4.5 : 4.5;
    Object.assign(this, { canvas, instructions, zoom: 1, shift: [0, 0], coming: 0, vehicle: null, way: null, missed: [] });
    [this.streets, this.background] = [streets, pathOf(streets.lines)];
    canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = (event) => {
      if (!event.buttons) return;
      this.shift = [this.shift[0] + event.movementX / this.scale, this.shift[1] + event.movementY / this.scale];
      this.draw();
    };
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  /** `way` leads back to the route, and `missed` are the indexes of instructions. */
  show({ coming, vehicle, way, missed }) {
    if (coming !== this.coming) this.shift = [0, 0];
    Object.assign(this, { coming, vehicle, way, missed });
    this.draw();
  }

  /** Zoom by a factor, or with none go back to the usual view. */
  magnify(factor) {
    if (factor) this.zoom = Math.min(Math.max(this.zoom * factor, 1 / 256), 8);
    else Object.assign(this, { zoom: 1, shift: [0, 0] });
    this.draw();
  }

  draw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.paint();
    });
  }

  paint() {
    const { canvas, instructions, coming } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    const { focus, fit, foot } = this.view(width, height);
    const scale = (this.scale = this.zoom * fit);
    const [left, top] = [width, height - foot].map((size, n) => size / 2 - (focus[n] - this.shift[n]) * scale);
    const pixel = ([x, y]) => [left + x * scale, top + y * scale];
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    const pen = (this.pen = canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineCap = pen.lineJoin = "round";

    pen.save();
    pen.transform(scale, 0, 0, scale, left, top);
    this.stroke(this.background, "street", 3 / scale);
    const unserved = instructions.slice(coming).filter(({ action }) => action === "serve");
    this.stroke(pathOf(unserved.map(({ points }) => points)), "later", 4 / scale);
    this.stroke(pathOf(this.missed.map((index) => instructions[index].points)), "missed", 5 / scale);
    pen.restore();

    const first = Math.max(coming - (this.way && this.isAtTurn() ? 0 : 1), 0);
    const bold = instructions.slice(first, first + BOLD_INSTRUCTIONS);
    for (const { action, points } of [...bold].reverse()) this.lane(points.map(pixel), action === "serve" ? "serve" : "drive");
    if (this.way) this.lane(this.way.points.map(pixel), "way", !this.way.names);
    if (instructions[coming]) this.dot(pixel(instructions[coming].points[0]), 7, "page", "ink");
    for (const [some, size] of [[instructions.slice(first + bold.length), 7], [bold, 13]]) {
      for (const { at } of some.flatMap(({ visits = [] }) => visits)) this.star(pixel(at), size);
    }
    this.names([...instructions.slice(first, first + (this.way ? 2 : 12)), ...this.streetsAround(width / scale)], pixel);
    if (this.vehicle) this.dot(pixel(this.vehicle), 10, "ink", "page");
  }

  /** The map's middle, its scale, and the pixels at its foot that are covered. A way back is seen whole. */
  view(width, height) {
    const { instructions, coming, vehicle, way } = this;
    const usual = Math.max(Math.min(width, height), 1) / 450;
    const foot = this.canvas.parentNode.querySelector("#alert").offsetHeight;
    if (!way) return { focus: vehicle ?? instructions[coming]?.points[0] ?? instructions.at(-1).points.at(-1), fit: usual, foot };
    const spans = [0, 1].map((axis) => [Math.min, Math.max].map((most) => most(...[vehicle, ...way.points].map((point) => point[axis]))));
    const room = [width - 130, height - foot - 50].map((size, axis) => Math.max(size, 30) / (spans[axis][1] - spans[axis][0] + 1));
    return { focus: spans.map(([low, high]) => (low + high) / 2), fit: Math.min(usual, ...room), foot };
  }

  /** Whether the way back ends where the coming instruction begins, so that the one before it is past. */
  isAtTurn() {
    const next = this.instructions[this.coming];
    return Boolean(next) && distance(next.points[0], this.way.points.at(-1)) < 30;
  }

  /** Off the route, the nearest named streets. */
  streetsAround(radius) {
    if (!this.way) return [];
    const { lines, names } = this.streets;
    const awayOf = (line) => Math.min(distance(line[0], this.vehicle), distance(line.at(-1), this.vehicle));
    const all = lines.map((points, n) => ({ points, street: names[n], isNamed: true, away: awayOf(points) }));
    return all.filter(({ street, away }) => street && away < radius).sort((one, other) => one.away - other.away).slice(0, 12);
  }

  /** A stretch, on its own side of its street so that both directions show, with arrows. */
  lane(pixels, ink, isDashed = ink === "drive") {
    const line = pixels.map(([x, y], n) => {
      const [before, after] = [pixels[n - 1] ?? pixels[n], pixels[n + 1] ?? pixels[n]];
      const step = this.aside / (distance(before, after) || 1);
      return [x - (after[1] - before[1]) * step, y + (after[0] - before[0]) * step];
    });
    this.pen.setLineDash(isDashed ? [5, 8] : []);
    this.stroke(pathOf([line]), ink, isDashed ? 4 : 7);
    this.pen.setLineDash([]);
    for (const { at, angle } of marks(line, 28, 70)) {
      const corner = (turn) => [at[0] + 10 * Math.cos(angle + turn), at[1] + 10 * Math.sin(angle + turn)];
      this.pen.fillStyle = colour(ink);
      const head = pathOf([[corner(0), corner(2.2), corner(-2.2), corner(0)]]);
      this.pen.fill(head);
      this.stroke(head, "page", 1.5);
    }
  }

  names(instructions, pixel) {
    const { pen, canvas } = this;
    const [named, taken] = [new Set(), []];
    Object.assign(pen, { font: "600 14px system-ui, sans-serif", textAlign: "center", lineWidth: 4 });
    Object.assign(pen, { strokeStyle: colour("page"), fillStyle: colour("ink") });
    const label = (text, spots) => {
      const reach = pen.measureText(text).width / 2;
      const isFree = ({ at: [x, y] }) =>
        x > reach && x < canvas.clientWidth - reach && y > 30 && y < canvas.clientHeight - 10 &&
        taken.every(([[atX, atY], other]) => Math.abs(x - atX) > reach + other || Math.abs(y - atY) > 18);
      const spot = spots.find(isFree);
      if (!spot) return false;
      taken.push([spot.at, reach]);
      pen.strokeText(text, spot.at[0], spot.at[1] - 12);
      pen.fillText(text, spot.at[0], spot.at[1] - 12);
      return true;
    };
    for (const { title, at } of instructions.slice(0, BOLD_INSTRUCTIONS).flatMap(({ visits = [] }) => visits)) {
      const [x, y] = pixel(at);
      label(title, [{ at: [x, y - 4] }, { at: [x, y + 38] }]);
    }
    for (const { street, isNamed, points } of instructions) {
      if (isNamed && !named.has(street) && label(street, [...marks(points.map(pixel), 55, 25)])) named.add(street);
    }
  }

  star([x, y], size) {
    const corners = Array.from({ length: 11 }, (_, n) => {
      const [turn, radius] = [(Math.PI * n) / 5, n % 2 ? 0.42 * size : size];
      return [x + radius * Math.sin(turn), y - radius * Math.cos(turn)];
    });
    const star = pathOf([corners]);
    this.pen.fillStyle = colour("point");
    this.pen.fill(star);
    this.stroke(star, "ink", size / 9);
  }

  dot([x, y], radius, inside, outside) {
    const circle = new Path2D();
    circle.arc(x, y, radius, 0, 2 * Math.PI);
    this.pen.fillStyle = colour(inside);
    this.pen.fill(circle);
    this.stroke(circle, outside, 3);
  }

  stroke(path, ink, lineWidth) {
    Object.assign(this.pen, { strokeStyle: colour(ink), lineWidth }).stroke(path);
  }
}

function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

function pathOf(lines) {
  const path = new Path2D();
  for (const line of lines) line.forEach(([x, y], n) => (n ? path.lineTo(x, y) : path.moveTo(x, y)));
  return path;
}
