// Clicks, drags, boxes and lassos, anywhere on a plot, in the plot's own coordinates.

const CLICK_PIXELS = 4;

// Follows the pointer from a press to its release, and gives `done` the gesture, if it was one.
function followPointer(press, plot, outline, mode, done) {
  const frame = plot.getBoundingClientRect();
  const spot = (event) => [event.clientX - frame.left, event.clientY - frame.top];
  const path = [spot(press)];
  let moved = false;

  const shape = () => {
    const [[x0, y0], [x1, y1]] = [path[0], path.at(-1)];
    if (mode === "box") return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
    return mode === "lasso" ? path : [path[0], path.at(-1)];
  };
  const move = (event) => {
    const [x, y] = spot(event);
    path.push([x, y]);
    moved ||= Math.hypot(x - path[0][0], y - path[0][1]) > CLICK_PIXELS;
    if (moved && mode !== "pan") outline.setAttribute("points", shape().join(" "));
  };
  const listeners = new AbortController();
  const release = (event) => {
    listeners.abort();
    outline.setAttribute("points", "");
    if (event.type === "pointercancel" || (moved && mode === "pan")) return done(null);
    const { xaxis, yaxis } = plot._fullLayout;
    const toData = ([x, y]) => [xaxis.p2l(x - xaxis._offset), yaxis.p2l(y - yaxis._offset)];
    done({
      kind: !moved ? "click" : mode === "drag" ? "drag" : "region",
      points: (moved ? shape() : [path[0]]).map(toData),
      pixel: [xaxis, yaxis].map((axis) => Math.abs(axis.p2l(1) - axis.p2l(0))),
      shift: press.shiftKey,
    });
  };
  const options = { capture: true, signal: listeners.signal };
  window.addEventListener("pointermove", move, options);
  window.addEventListener("pointerup", release, options);
  window.addEventListener("pointercancel", release, options);
}
