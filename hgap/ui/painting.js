// The lines of a metropolis, painted on a plain canvas beneath Plotly's marks.
//
// Plotly draws every point anew for each move of a pan, which takes seconds with no graphics card.
// This picture is only shifted while the map moves, and is painted again once it rests.

const PAINTED_MARGIN = 0.3; // Of the view, on each side, so that a short pan shows no edge.
const MOST_IN_DETAIL = 90000; // Points in the picture. Past this, thin lines get thinner and lose their dashes.
const POINTS_A_STROKE = 64; // One long path is far slower to stroke than many short ones.

class Painting {
  constructor(canvas) {
    this.canvas = canvas;
  }

  paint(traces, ranges, size) {
    const { canvas } = this;
    const state = JSON.stringify([ranges, size]);
    const isSame = state === this.state && traces.length === this.traces.length;
    if (isSame && traces.every((trace, i) => trace === this.traces[i])) return this.follow(ranges);
    [this.state, this.traces] = [state, traces];
    if (!traces.length) return this.clear();

    const [x, y] = (this.ranges = ranges.map(([low, high]) => {
      const margin = (high - low) * PAINTED_MARGIN;
      return [low - margin, high + margin];
    }));
    const [width, height] = [size.width, size.height].map((side) => side * (1 + 2 * PAINTED_MARGIN));
    const ratio = Math.min(devicePixelRatio, 2);
    [canvas.width, canvas.height] = [Math.round(width * ratio), Math.round(height * ratio)];
    const view = { x: x[0], y: y[1], across: width / (x[1] - x[0]), down: height / (y[0] - y[1]), width, height };
    const pen = canvas.getContext("2d");
    pen.scale(canvas.width / width, canvas.height / height);
    pen.lineJoin = "bevel";
    const isCrowded = traces.reduce((sum, trace) => sum + pointsWithin(trace, x, y), 0) > MOST_IN_DETAIL;
    for (const trace of traces) (trace.mode === "lines" ? paintLines : paintDots)(pen, trace, view, isCrowded);
    this.follow(ranges);
  }

  follow([x, y]) {
    if (!this.ranges) return;
    const [ownX, ownY] = this.ranges;
    const percent = (length, [low, high]) => `${(100 * length) / (high - low)}%`;
    Object.assign(this.canvas.style, {
      left: percent(ownX[0] - x[0], x),
      top: percent(y[1] - ownY[1], y),
      width: percent(ownX[1] - ownX[0], x),
      height: percent(ownY[1] - ownY[0], y),
    });
  }

  clear() {
    this.state = this.ranges = undefined;
    this.canvas.width = this.canvas.height = 0;
    this.canvas.removeAttribute("style");
  }
}

function pointsWithin({ x, y }, [west, east], [south, north]) {
  let count = 0;
  for (let i = 0; i < x.length; i++) count += x[i] > west && x[i] < east && y[i] > south && y[i] < north;
  return count;
}

function paintLines(pen, { x, y, line }, view, isCrowded) {
  const isDashed = line.dash !== "solid";
  const isThinned = isCrowded && line.width < 2;
  pen.strokeStyle = line.color;
  pen.lineWidth = isThinned ? Math.min(line.width, 1) : line.width;
  pen.globalAlpha = isThinned && isDashed ? 0.4 : 1;
  pen.setLineDash(isDashed && !isThinned ? [5, 4] : []);
  pen.beginPath();
  let [lastX, lastY, isDown, points] = [NaN, NaN, false, 0];
  for (let i = 0; i < x.length; i++) {
    const px = (x[i] - view.x) * view.across;
    const py = (y[i] - view.y) * view.down;
    // A bend of under a pixel cannot be seen. NaN ends a street, and makes each comparison false.
    if (Math.abs(px - lastX) + Math.abs(py - lastY) < 1.5 && !Number.isNaN(x[i + 1])) continue;
    const isSeen =
      Math.max(px, lastX) > 0 && Math.min(px, lastX) < view.width && Math.max(py, lastY) > 0 && Math.min(py, lastY) < view.height;
    if (isSeen) {
      if (!isDown) pen.moveTo(lastX, lastY);
      pen.lineTo(px, py);
      points++;
    } else if (points > POINTS_A_STROKE) {
      pen.stroke();
      pen.beginPath();
      points = 0;
    }
    isDown = isSeen;
    lastX = px;
    lastY = py;
  }
  pen.stroke();
}

// In a crowded picture, the dots of work shrink, and those that are only handles go.
function paintDots(pen, { x, y, marker, meta }, view, isCrowded) {
  if (isCrowded && meta !== "work") return;
  const size = isCrowded ? marker.size / 4 : marker.size;
  pen.fillStyle = marker.color;
  pen.globalAlpha = 1;
  for (let i = 0; i < x.length; i++) {
    const [px, py] = [(x[i] - view.x) * view.across, (y[i] - view.y) * view.down];
    if (px > 0 && px < view.width && py > 0 && py < view.height) pen.fillRect(px - size / 2, py - size / 2, size, size);
  }
}
