// The page: which instruction comes next, by the buttons or by GPS. Users' text is only ever set as text.

const PASSED = 10; // Metres beyond a turn, after which the next one is shown.
const ARRIVED = 25;
const OFF_ROUTE = 70;
const HELD = 60; // After Next or Back, GPS waits until the vehicle has moved this far.
const ONWARD = 400; // A halt is over once the vehicle is seen on this much of the route beyond it.
const SURE = 3; // So many fixes in a row must show that.
const WORDY = 80; // Letters. A longer instruction is set smaller, to leave room for the map.
const SIGNS = { unload: "▲", break: "◆", visit: "★" };

const source = `<!DOCTYPE html>\n${document.documentElement.outerHTML}`;
const part = (id) => document.getElementById(id);
const route = JSON.parse(part("route").textContent);
const { instructions } = route;
let length = 0;
for (const instruction of instructions) {
  const points = (instruction.points = pointsOf(instruction.path));
  instruction.start = length;
  length += points.reduce((sum, point, n) => sum + distance(point, points[n - 1] ?? point), 0);
}
const tracker = new Tracker(instructions.flatMap(({ points }) => points));
const map = new RouteMap(part("map"), route.streets.map(pointsOf), instructions, route.keepsLeft);

// `coming` counts the instructions that have been begun. One more than all of them is the finish.
const kept = recall();
let coming = 0;
let leaving = 0; // The fixes in a row that lie on the route beyond a halt.
let [watch, vehicle, heldAt, isHeld, strays, clearAt] = [null, null, null, false, 0, 0];

function pointsOf(steps) {
  const points = [];
  for (let [n, x, y] = [0, 0, 0]; n < steps.length; n += 2) points.push([(x += steps[n]), (y += steps[n + 1])]);
  return points;
}

function startOf(index) {
  return instructions[index]?.start ?? (index < 0 ? 0 : length);
}

function recall() {
  try {
    return JSON.parse(localStorage.getItem(`hgap-${route.id}`)) ?? {};
  } catch {
    return {};
  }
}

function remember(changes) {
  try {
    localStorage.setItem(`hgap-${route.id}`, JSON.stringify(Object.assign(kept, changes)));
  } catch {
    // Private windows may refuse. The page then works until it is closed.
  }
}

function distanceText(metres) {
  const [small, large] = route.inMiles ? [metres / 0.3048, metres / 1609.344] : [metres, metres / 1000];
  const [smallUnit, largeUnit] = route.inMiles ? ["ft", "mi"] : ["m", "km"];
  return small < 995 ? `${Math.round(small / 10) * 10} ${smallUnit}` : `${large.toFixed(1)} ${largeUnit}`;
}

function write(id, text, kind = "") {
  if (part(id).textContent !== text) part(id).textContent = text;
  part(id).className = kind;
}

function isHalt(index) {
  return instructions[index]?.action in SIGNS;
}

function signOf({ arrow, action }) {
  return arrow || (SIGNS[action] ?? "");
}

function doing(now) {
  if (!now) return route.reminder ?? "At the start";
  if (now.action === "serve") return `${route.serving}${now.pass ? `, ${now.pass}:` : ""} ${now.street}`;
  if (now.action === "deadhead") return `${now.visits ? "Visiting on" : "Driving only:"} ${now.street}`;
  return now.reminder ?? (now.action === "break" ? "On a break" : `At the ${route.site}`);
}

function element(tag, className, textContent) {
  return Object.assign(document.createElement(tag), { className, textContent });
}

function visitText({ title, details }, toGo = "") {
  return `${SIGNS.visit} ${[title + toGo, details].filter(Boolean).join(" · ")}`;
}

/** The stops and the points of the stretch that is being driven. With GPS, those passed drop out. */
function showHere(now, isKnown) {
  const items = now?.stops ? [[now.isUnusual ? "unusual" : "", now.stops]] : [];
  for (const visit of now?.visits ?? []) {
    const toGo = isKnown && now.action !== "visit" ? now.start + visit.along - tracker.along : 0;
    if (toGo > -HELD) items.push(["visit", visitText(visit, toGo > PASSED ? ` in ${distanceText(toGo)}` : "")]);
  }
  for (const note of now?.notes ?? []) items.push(["unusual", note]);
  if (part("here").textContent === items.map(([, text]) => text).join("")) return;
  part("here").replaceChildren(...items.map(([kind, text]) => element("li", kind, text)));
}

function show() {
  const [now, next, then] = [-1, 0, 1].map((step) => instructions[coming + step]);
  const isOver = coming > instructions.length;
  write("now", isOver ? "Finished" : doing(now), now?.action);
  write("arrow", next ? signOf(next) || "●" : "⚑");
  const work = next?.action === "deadhead" && next.visits ? "visit" : next?.action;
  write("work", next ? [next.line, route.work[work], next.pass].filter(Boolean).join(" · ") : "End", work);
  const ending = isHalt(coming - 1) ? "The route ends here." : "Go on to the end of the route.";
  write("instruction", next?.text ?? (isOver ? "The route is done." : ending), next?.text.length > WORDY ? "wordy" : "");
  write("remarks", next?.remarks ?? "");
  write("then", then ? `Then: ${then.text}` : "\u00a0");
  const isKnown = vehicle && !isHeld && !strays && !isOver;
  write("distance", isKnown ? distanceText(Math.max(startOf(coming) - tracker.along, 0)) : "");
  showHere(now, isKnown);
  part("coming").dataset.index = coming;
  map.show(coming, isHeld ? null : vehicle);
  remember({ coming });
}

function warn(text, offersRejoining = false) {
  write("status", text);
  part("alert").hidden = !text;
  part("rejoin").hidden = !offersRejoining;
}

function goTo(index) {
  coming = Math.min(Math.max(index, 0), instructions.length + 1);
  tracker.suggest(startOf(coming - 1), startOf(coming));
  [isHeld, heldAt, strays, leaving] = [Boolean(vehicle), vehicle, 0, 0];
  if (watch !== null) warn("");
  show();
}

function comingAt(along) {
  if (along > Math.max(length - ARRIVED, startOf(instructions.length - 1))) return instructions.length + 1;
  const index = instructions.findIndex(({ start }) => along <= start + PASSED);
  return index < 0 ? instructions.length : index;
}

function onFix({ coords }) {
  const [west, north, eastUnit, northUnit] = route.earth;
  if (coords.accuracy > 100) return warn("The position is too rough to follow. Use Next and Back.");
  vehicle = [(coords.longitude - west) * eastUnit, (north - coords.latitude) * northUnit];
  if (isAtHalt(coords.accuracy)) return show();
  const before = tracker.along;
  strays = tracker.update(vehicle, coords.accuracy) > OFF_ROUTE + coords.accuracy ? strays + 1 : 0;
  const wasHeld = isHeld;
  isHeld &&= distance(vehicle, heldAt) < HELD + coords.accuracy;
  if (strays >= 3 && !isHeld) warn("Off the route.", tracker.passOf(vehicle, before, 30) !== null);
  else if (Date.now() > clearAt) warn("");
  if (!isHeld && !strays) advance(wasHeld);
  show();
}

/** Noise, a yard or a car park must not lead on to a later pass, so the tracker waits at a halt. */
function isAtHalt(accuracy) {
  const start = startOf(coming);
  if (!isHalt(coming - 1) || start > length - 2 * HELD || leaving >= SURE) return false;
  const gone = distance(vehicle, instructions[coming - 1].points[0]);
  if (gone > ONWARD) return false;
  const along = gone > HELD / 2 + accuracy ? tracker.passOf(vehicle, start, 20 + accuracy) : null;
  leaving = along !== null && along >= start && along < start + ONWARD ? leaving + 1 : 0;
  [isHeld, strays] = [false, 0];
  if (leaving >= SURE) tracker.suggest(along, along + 60);
  else if (Date.now() > clearAt) warn("");
  return leaving < SURE;
}

/** Go on by one instruction at a fix, so that even the shortest is shown, unless some were left out. */
function advance(wasHeld) {
  const due = comingAt(tracker.along);
  if (wasHeld || tracker.along < startOf(coming - 1) - 150) coming = due;
  else if (due > coming && tracker.along > startOf(coming + 1) + 120) {
    const missed = instructions.slice(coming, due - 1).filter(({ action, visits }) => action !== "deadhead" || visits);
    if (missed.length) {
      const lines = [...new Set([missed[0].line, missed.at(-1).line])].join(" to ");
      warn(`Not seen to be driven: line ${lines}. Back leads there.`);
      clearAt = Date.now() + 30000;
    }
    coming = due;
  } else if (due > coming) coming += 1;
  else if (isHalt(coming) && !isHalt(coming - 1) && tracker.along > startOf(coming) - ARRIVED) coming += 1;
  if (!isHalt(coming - 1)) leaving = 0;
}

function follow(isOn) {
  if (watch !== null) navigator.geolocation.clearWatch(watch);
  [watch, vehicle, isHeld, strays] = [null, null, false, 0];
  warn("");
  if (isOn && !(isSecureContext && navigator.geolocation)) {
    warn("This browser gives a position only to an https address. Use Next and Back.");
  } else if (isOn) {
    const onError = ({ code, PERMISSION_DENIED }) => {
      if (code === PERMISSION_DENIED) {
        follow(false);
        warn("The browser does not allow this page a position. Use Next and Back.");
      } else if (part("alert").hidden) warn("No position just now. Next and Back still work.");
    };
    watch = navigator.geolocation.watchPosition(onFix, onError, { enableHighAccuracy: true });
  }
  part("follow").setAttribute("aria-pressed", watch !== null);
  remember({ follows: watch !== null });
  show();
}

function rejoin() {
  const along = tracker.passOf(vehicle, startOf(coming - 1), 30);
  if (along === null) return;
  tracker.suggest(along, along + 60);
  [coming, strays, leaving] = [comingAt(along), 0, 0];
  warn("");
  show();
}

function openList() {
  const rows = instructions.map((instruction, index) => {
    const { line, text, action, pass, notes = [], visits = [] } = instruction;
    const row = document.createElement("li");
    const button = element("button", action, `${line} ${signOf(instruction)} ${text}${pass ? ` (${pass})` : ""}`);
    button.append(...notes.map((note) => element("small", "", note)));
    button.append(...visits.map((visit) => element("small", "", visitText(visit))));
    if (index === coming) button.setAttribute("aria-current", "step");
    button.onclick = () => closeList(index);
    row.append(button);
    return row;
  });
  part("lines").replaceChildren(...rows);
  part("list").showModal();
  rows[coming]?.scrollIntoView({ block: "center" });
}

function closeList(index) {
  part("list").close();
  if (index !== undefined) goTo(index);
}

function save() {
  const href = URL.createObjectURL(new Blob([source], { type: "text/html" }));
  Object.assign(document.createElement("a"), { href, download: `${document.title}.html` }).click();
}

function setDark(isDark) {
  document.documentElement.classList.toggle("dark", isDark);
  map.draw();
}

function stayAwake() {
  if (!document.hidden) navigator.wakeLock?.request("screen").catch(() => {});
}

const darkness = matchMedia("(prefers-color-scheme: dark)");
darkness.onchange = () => setDark(kept.dark ?? darkness.matches);
const clicks = {
  back: () => goTo(coming - 1),
  next: () => goTo(coming + 1),
  follow: () => follow(watch === null),
  rejoin,
  closer: () => map.magnify(2),
  further: () => map.magnify(1 / 2),
  centre: () => map.magnify(),
  all: openList,
  close: () => closeList(),
  restart: () => closeList(0),
  save,
  theme: () => {
    remember({ dark: !document.documentElement.classList.contains("dark") });
    darkness.onchange();
  },
};
for (const [id, click] of Object.entries(clicks)) part(id).onclick = click;
document.onvisibilitychange = stayAwake;
part("follow").hidden = !route.earth;
write("cycle", route.cycle ?? "");
write("credit", route.credit);
write("facts", route.facts.join("\n"));
darkness.onchange();
stayAwake();
goTo(Number.isInteger(kept.coming) ? kept.coming : 0);
if (kept.follows && route.earth) follow(true);
// A page that came by a driver's link keeps a copy of itself, for a reload with no signal.
if (/\/drive\/[\w-]+$/.test(location.pathname)) navigator.serviceWorker?.register("offline.js").catch(() => {});
