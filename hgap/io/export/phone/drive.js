// The page. Users' text is only ever set as text.

const ROUGHEST = 100; // Metres. A fix that is less accurate is not used.
const WORDY = 80; // Letters. A longer instruction is set smaller, to leave room for the map.
const NAMED_FOR = 45000; // Milliseconds for which a missed line stays on the map's edge.
const SIGNS = { unload: "▲", break: "◆", visit: "★" };

const source = `<!DOCTYPE html>\n${document.documentElement.outerHTML}`;
const part = (id) => document.getElementById(id);
const route = JSON.parse(part("route").textContent);
const { instructions } = route;
for (const instruction of instructions) instruction.points = pointsOf(instruction.path);
const streets = new Streets(route);
const { junctions } = streets;
const map = new RouteMap(part("map"), streets, instructions, route.keepsLeft);

const kept = recall(route.id) ?? {};
const settings = { dark: kept.dark, ...recall("settings") };
const voice = new Voice(settings.isMuted);
let progress = new Progress(instructions, junctions, kept);
let journal = new Journal(progress.done, kept.journal);
let [watch, trail, trouble] = [null, [], ""];
// What the driver has been told, so that each thing is said once.
let told = { coming: progress.coming, missed: new Set(progress.missed) };
let news = { missed: [], until: 0 };
const [, linkId] = location.pathname.match(/\/drive\/([\w-]+)$/) ?? [];
const link = linkId && new Link(linkId, () => journal.recent, showLink);

function flat({ longitude, latitude }) {
  const [west, north, eastUnit, northUnit] = route.earth;
  return [(longitude - west) * eastUnit, (north - latitude) * northUnit];
}

function distanceText(metres, inWords = false) {
  const [small, large] = route.inMiles ? [metres / 0.3048, metres / 1609.344] : [metres, metres / 1000];
  const units = route.inMiles ? ["ft", "mi", "feet", "miles"] : ["m", "km", "metres", "kilometres"];
  const [smallUnit, largeUnit] = units.slice(inWords ? 2 : 0);
  return small < 995 ? `${Math.round(small / 10) * 10} ${smallUnit}` : `${large.toFixed(1)} ${largeUnit}`;
}

function countText(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function write(id, text, kind = "") {
  if (part(id).textContent !== text) part(id).textContent = text;
  part(id).className = kind;
}

function element(tag, className, textContent, onclick = null) {
  return Object.assign(document.createElement(tag), { className, textContent, onclick });
}

/** Give a button its words and its deed, or with none hide it. */
function offerButton(id, [words, deed] = []) {
  write(id, words ?? "");
  Object.assign(part(id), { hidden: !words, onclick: deed });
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

function visitText({ title, details }, toGo = "") {
  return `${SIGNS.visit} ${[title + toGo, details].filter(Boolean).join(" · ")}`;
}

/** The first of these instructions on each numbered line, and what to call its work. */
function linesOf(indexes) {
  const firsts = indexes.filter((index, n) => instructions[index].line !== instructions[indexes[n - 1]]?.line);
  return firsts.map((index) => {
    const { line, action, street, visits } = instructions[index];
    return { index, line, title: action === "serve" ? street : (visits?.map(({ title }) => title).join(", ") ?? `the ${route.site}`) };
  });
}

function missedText(indexes) {
  const lines = linesOf(indexes);
  const titles = [...new Set(lines.map(({ title }) => title))];
  const named = titles.length > 2 ? `${titles[0]} and ${titles.length - 1} more` : titles.join(" and ");
  return `Missed: ${named} (${lines.length > 1 ? `lines\u00a0${lines[0].line} to` : "line"}\u00a0${lines.at(-1).line}).`;
}

/** The stops and the points of the stretch that is being driven. With GPS, those passed drop out. */
function showHere(now, isKnown) {
  const items = now?.stops ? [[now.isUnusual ? "unusual" : "", now.stops]] : [];
  for (const visit of now?.visits ?? []) {
    const toGo = isKnown && now.action !== "visit" ? now.start + visit.along - progress.along : 0;
    if (toGo > -HELD) items.push(["visit", visitText(visit, toGo > PASSED ? ` in ${distanceText(toGo)}` : "")]);
  }
  for (const note of now?.notes ?? []) items.push(["unusual", note]);
  if (part("here").textContent === items.map(([, text]) => text).join("")) return;
  part("here").replaceChildren(...items.map(([kind, text]) => element("li", kind, text)));
}

function endText() {
  const count = linesOf(progress.missed).length;
  if (!progress.isOver) return progress.isHalt(progress.coming - 1) ? "The route ends here." : "Go on to the end of the route.";
  return count ? `The route has ended, with ${countText(count, "line")} missed.` : "The route is done.";
}

function show() {
  const { coming, isOver, vehicle, heldAt, missed } = progress;
  const [now, next, then] = [-1, 0, 1].map((step) => instructions[coming + step]);
  const isKnown = vehicle && !heldAt && !progress.strays && !isOver;
  const toGo = isKnown ? Math.max(progress.startOf(coming) - progress.along, 0) : null;
  const work = next?.action === "deadhead" && next.visits ? "visit" : next?.action;
  if (progress.isOff) write("now", "Driving only: to the route");
  else write("now", isOver ? "Finished" : doing(now), now?.action);
  write("arrow", next ? signOf(next) || "●" : "⚑");
  write("work", next ? [next.line, route.work[work], next.pass].filter(Boolean).join(" · ") : "End", work);
  write("instruction", next?.text ?? endText(), next?.text.length > WORDY ? "wordy" : "");
  write("remarks", next?.remarks ?? "");
  write("then", then ? `Then: ${then.text}` : "\u00a0");
  write("distance", isKnown ? distanceText(toGo) : "");
  write("all", missed.length ? `${linesOf(missed).length} missed` : "List", missed.length ? "missed" : "");
  showHere(now, isKnown);
  showMissed("left", isOver ? missed : []);
  part("coming").dataset.index = coming;
  const heading = Math.atan2(trail.at(-1)?.[1] - trail[0]?.[1], trail.at(-1)?.[0] - trail[0]?.[0]);
  const way = progress.isOff ? streets.wayBack(progress.course, progress.resumption, vehicle, trail.length > 1 ? heading : NaN) : null;
  map.show({ coming, vehicle: heldAt ? null : vehicle, way, missed });
  tell(toGo, way);
  showAlert(way);
  const marks = journal.note(progress);
  if (link) link.queue(marks);
  showLink();
  remember(route.id, { ...progress.state, journal: journal.state, follows: watch !== null });
}

/** Speak what is new. After a long stretch, its turn is said again. */
function tell(toGo, way) {
  const { coming, missed, denied, isOff, isOver } = progress;
  const fresh = missed.filter((index) => !told.missed.has(index) && !denied.has(index));
  for (const index of fresh) told.missed.add(index);
  for (const index of progress.done) told.missed.delete(index);
  news.missed = news.missed.filter((index) => missed.includes(index) && (isOff || Date.now() < news.until));
  if (fresh.length) news = { missed: [...new Set([...(isOff ? news.missed : []), ...fresh])].sort((a, b) => a - b), until: Date.now() + NAMED_FOR };
  if (isOff && !told.isOff) voice.say(`${progress.errand === null ? "Off the route." : ""} ${wayText(way, true)}`.trim(), true);
  if (fresh.length && !isOver) voice.say(missedText(fresh).replace(/ \([^(]*$/, "."), true);
  const isNew = coming !== told.coming || told.isOff;
  if (!isOff && (isNew || (told.isFar && toGo !== null && toGo < 100))) {
    const text = instructions[coming]?.text ?? endText();
    voice.say(toGo > 50 ? `In ${distanceText(toGo, true)}, ${text[0].toLowerCase()}${text.slice(1)}` : text);
    told.isFar = toGo > 250;
  }
  Object.assign(told, { coming, isOff });
}

function wayText({ points, names, turnsRound }, inWords = false) {
  const far = distanceText(lengthOf(points), inWords).replace(" ", "\u00a0");
  if (!names) return `The route is ${far} away, in a straight line.`;
  const by = names.length ? ` by ${names.slice(0, 2).join(", then ")}` : "";
  return `${turnsRound ? "Turn round where it is safe. " : ""}${far} back${by}.`;
}

/** The strip on the map's edge has room for one thing, and one button. */
function showAlert(way) {
  const [missed, onward] = [news.missed.length ? missedText(news.missed) : "", progress.beyondTheDone];
  const goTo = (index) => () => act(() => progress.goTo(index));
  let [text, button] = [trouble, undefined];
  if (way && !trouble) {
    text = progress.errand === null ? `Off the route. ${missed}`.trim() : `On the way to line ${instructions[progress.errand].line}.`;
    if (progress.elsewhere !== null) button = ["Go on from here", () => act(() => progress.goOnFromHere())];
  } else if (missed && !progress.isOver && !trouble) [text, button] = [missed, ["Go back", goTo(news.missed[0])]];
  else if (onward && !trouble) [text, button] = ["These lines are done.", [`Go to line ${instructions[onward].line}`, goTo(onward)]];
  write("status", text);
  write("way", way && !trouble ? wayText(way) : "");
  offerButton("remedy", button);
  part("alert").hidden = !text;
}

function showMissed(id, indexes) {
  if (part(id).dataset.lines === String(indexes)) return;
  Object.assign(part(id), { hidden: !indexes.length }).dataset.lines = indexes;
  const rows = linesOf(indexes).map(({ index, line, title }) => {
    const row = document.createElement("li");
    const own = indexes.filter((other) => instructions[other].line === line);
    const vouch = () => act(() => own.forEach((other) => progress.mark(other, true)));
    row.append(element("button", "missed", `${line} ${title}`, () => closeList(index)), element("button", "tick", "I did it", vouch));
    return row;
  });
  part(id).replaceChildren(...rows);
}

function showLink() {
  if (!link) return;
  const { status: { reports, isWithdrawn, isReplaced, successor, summary }, waiting } = link;
  const queued = link.trouble && waiting ? ` ${link.trouble} ${waiting} waiting.` : "";
  const reporting = reports ? `Your supervisor sees which lines are done and when, never your position.${queued}` : "";
  write("reporting", isWithdrawn ? "This link has been withdrawn. Ask for a new one." : reporting);
  const offer = successor ? `You have a new route: ${summary.replace(/(\d) /, "$1\u00a0")}.` : "The plan has changed. Your truck has no more work.";
  write("offered", isReplaced ? offer : "");
  offerButton("accept", successor ? [told.isCutOff ? "No signal. Try again" : "Take it", accept] : undefined);
  Object.assign(part("offer"), { hidden: !isReplaced, className: successor ? "" : "ended" });
  if (isReplaced && told.offer !== offer + successor) voice.say(successor ? "You have a new route. Take it when you have stopped." : offer, true);
  told.offer = isReplaced && offer + successor;
}

async function accept() {
  remember("handover", { link: link.status.successor, follows: watch !== null });
  told.isCutOff = !(await link.takeOffer());
  showLink();
}

/** Do what a button asks, and show what comes of it. */
function act(deed) {
  if (trouble) progress.stopFollowing();
  deed();
  if (part("list").open) fillList();
  if (watch === null) trouble = "";
  show();
}

function onFix({ coords, timestamp }) {
  trouble = coords.accuracy > ROUGHEST ? "The position is too rough to follow. Use Next and Back." : "";
  if (!trouble) {
    const point = flat(coords);
    if (!trail.length || distance(point, trail.at(-1)) > 10 + coords.accuracy) trail = [...trail.slice(-1), point];
    progress.onFix(point, coords.accuracy, timestamp / 1000);
  }
  show();
}

function onNoFix({ code, PERMISSION_DENIED }) {
  if (code === PERMISSION_DENIED) {
    follow(false);
    trouble = "The browser does not allow this page a position. Use Next and Back.";
  } else trouble = "No position just now. Next and Back still work.";
  show();
}

function follow(isOn) {
  if (watch !== null) navigator.geolocation.clearWatch(watch);
  const isAble = isSecureContext && navigator.geolocation;
  trouble = isOn && !isAble ? "This browser gives a position only to an https address. Use Next and Back." : "";
  watch = isOn && isAble ? navigator.geolocation.watchPosition(onFix, onNoFix, { enableHighAccuracy: true }) : null;
  progress.stopFollowing();
  part("follow").setAttribute("aria-pressed", watch !== null);
  show();
}

function fillList() {
  const rows = instructions.map((instruction, index) => {
    const { line, text, action, pass, notes = [], visits = [] } = instruction;
    const [row, isDone] = [document.createElement("li"), progress.done.has(index)];
    const button = element("button", action, `${line} ${signOf(instruction)} ${text}${pass ? ` (${pass})` : ""}`, () => closeList(index));
    button.append(...notes.map((note) => element("small", "", note)));
    button.append(...visits.map((visit) => element("small", "", visitText(visit))));
    if (index === progress.coming) button.setAttribute("aria-current", "step");
    row.append(button);
    if (hasWork(instruction) && (isDone || progress.missed.includes(index))) {
      const tick = element("button", isDone ? "tick" : "tick missed", isDone ? "✓ Done" : "Missed", () => act(() => progress.mark(index, !isDone)));
      tick.setAttribute("aria-pressed", isDone);
      row.append(tick);
    }
    return row;
  });
  part("lines").replaceChildren(...rows);
  showMissed("missed", progress.missed);
}

function openList() {
  fillList();
  part("list").showModal();
  if (progress.missed.length) part("list").scrollTo(0, 0);
  else part("lines").children[progress.coming]?.scrollIntoView({ block: "center" });
}

function closeList(index) {
  part("list").close();
  if (index === 0 && !progress.missed.includes(0)) startAgain();
  else if (index !== undefined) act(() => progress.goTo(index));
}

/** Another drive of the route. What the last one has reported stands. */
function startAgain() {
  part("list").close();
  progress = new Progress(instructions, junctions);
  journal = new Journal([]);
  told.missed.clear();
  show();
}

function save() {
  const href = URL.createObjectURL(new Blob([source], { type: "text/html" }));
  Object.assign(document.createElement("a"), { href, download: `${document.title}.html` }).click();
}

function applySettings(changes) {
  if (changes) remember("settings", Object.assign(settings, changes));
  document.documentElement.classList.toggle("dark", settings.dark ?? darkness.matches);
  part("speak").setAttribute("aria-pressed", !voice.isMuted);
  map.draw();
}

const darkness = matchMedia("(prefers-color-scheme: dark)");
darkness.onchange = () => applySettings();
const clicks = {
  back: () => act(() => progress.back()),
  next: () => act(() => progress.next()),
  follow: () => {
    told.coming = watch === null ? null : told.coming;
    follow(watch === null);
  },
  speak: () => {
    voice.mute(!voice.isMuted);
    voice.say(part("instruction").textContent);
    applySettings({ isMuted: voice.isMuted });
  },
  closer: () => map.magnify(2),
  further: () => map.magnify(1 / 2),
  centre: () => map.magnify(),
  all: openList,
  close: () => closeList(),
  restart: startAgain,
  save,
  theme: () => applySettings({ dark: !document.documentElement.classList.contains("dark") }),
};
for (const [id, click] of Object.entries(clicks)) part(id).onclick = click;
const wake = async () => (part("asleep").hidden = (await stayAwake()) || watch === null || voice.isUnlocked);
document.addEventListener("click", () => (voice.unlock(), wake()), { capture: true });
document.addEventListener("visibilitychange", wake);
part("follow").hidden = !route.earth;
part("speak").hidden = !voice.isAble;
write("cycle", route.cycle ?? "");
write("credit", route.credit);
write("facts", route.facts.join("\n"));
applySettings();
const handover = recall("handover");
const isHandedOver = Boolean(linkId) && handover?.link === linkId;
if (isHandedOver) remember("handover", null);
follow(Boolean(route.earth && (isHandedOver ? handover.follows : kept.follows)));
wake();
// A page that came by a driver's link keeps a copy of itself, for a reload with no signal.
if (link) navigator.serviceWorker?.register("offline.js").catch(() => {});
