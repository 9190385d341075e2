// The map, on a canvas with north up. Coordinates are metres east and south.

const BOLD_INSTRUCTIONS = 3; // The rest is faint, so that the order is plain where the route recurs.

class RouteMap {
  constructor(canvas, streets, instructions, keepsLeft) {
    this.aside = keepsLeft ? -4.5 : 4.5;
    Object.assign(this, { canvas, instructions, zoom: 1, shift: [0, 0], coming: 0, vehicle: null });
    this.streets = pathOf(streets);
    canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = (event) => {
      if (!event.buttons) return;
      this.shift = [this.shift[0] + event.movementX / this.scale, this.shift[1] + event.movementY / this.scale];
      this.draw();
    };
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  show(coming, vehicle) {
    if (coming !== this.coming) this.shift = [0, 0];
    Object.assign(this, { coming, vehicle });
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
    const focus = this.vehicle ?? instructions[coming]?.points[0] ?? instructions.at(-1).points.at(-1);
    const scale = (this.scale = (this.zoom * Math.max(Math.min(width, height), 1)) / 450);
    const [left, top] = [width, height].map((size, n) => size / 2 - (focus[n] - this.shift[n]) * scale);
    const pixel = ([x, y]) => [left + x * scale, top + y * scale];
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    const pen = (this.pen = canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineCap = pen.lineJoin = "round";

    pen.save();
    pen.transform(scale, 0, 0, scale, left, top);
    this.stroke(this.streets, "street", 3 / scale);
    const unserved = instructions.slice(coming).filter(({ action }) => action === "serve");
    this.stroke(pathOf(unserved.map(({ points }) => points)), "later", 4 / scale);
    pen.restore();

    const first = Math.max(coming - 1, 0);
    const bold = instructions.slice(first, first + BOLD_INSTRUCTIONS);
    for (const { action, points } of [...bold].reverse()) this.lane(points.map(pixel), action);
    if (instructions[coming]) this.dot(pixel(instructions[coming].points[0]), 7, "page", "ink");
    for (const [some, size] of [[instructions.slice(first + bold.length), 7], [bold, 13]]) {
      for (const { at } of some.flatMap(({ visits = [] }) => visits)) this.star(pixel(at), size);
    }
    this.names(instructions.slice(first, first + 12), pixel);
    if (this.vehicle) this.dot(pixel(this.vehicle), 10, "ink", "page");
  }

  /** A stretch, on its own side of its street so that both directions show, with arrows. */
  lane(pixels, action) {
    const line = pixels.map(([x, y], n) => {
      const [before, after] = [pixels[n - 1] ?? pixels[n], pixels[n + 1] ?? pixels[n]];
      const step = this.aside / (distance(before, after) || 1);
      return [x - (after[1] - before[1]) * step, y + (after[0] - before[0]) * step];
    });
    const ink = action === "serve" ? "serve" : "drive";
    this.pen.setLineDash(action === "serve" ? [] : [5, 8]);
    this.stroke(pathOf([line]), ink, action === "serve" ? 7 : 4);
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
