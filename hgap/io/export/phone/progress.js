// Which instruction comes next, and which are done or missed, by the buttons or by GPS.

const PASSED = 10; // Metres beyond a turn, after which the next one is shown.
const ARRIVED = 25;
const HELD = 60; // After Next or Back, GPS waits until the vehicle has moved this far.
const AT_HALT = 20;
const YARD = 400; // A halt is over so far from it, even off the route.
const UNSEEN = 120; // Seconds for which a vehicle may have driven on before its first fix.
const SURE = 3; // So many fixes in a row must show a change.
const LEAST_PART = 30; // Metres of a gap that make an instruction missed, unless it is shorter.
const HALTS = ["unload", "break", "visit"];

class Progress {
  /** `kept` is an earlier `state`. A page of an earlier release kept only `coming`. */
  constructor(instructions, junctions, kept = {}) {
    this.instructions = instructions;
    this.course = new Course(instructions, junctions);
    this.tracker = new Tracker(this.course);
    // The instructions that have been begun. One more than all of them is the finish.
    this.coming = this.clamped(Number.isInteger(kept.coming) ? kept.coming : 0);
    const place = this.placeOf(this.coming - 1);
    this.tracker.restart(kept.record ?? { place, driven: [[0, place]] });
    // `denied` are not done, by the driver's word. Back has taken back the `undone`, and Next restores them.
    [this.done, this.denied, this.undone] = [kept.done, kept.denied, kept.undone].map((some) => new Set(some));
    // After a jump from the list, the instruction before the coming one is shown, but was not driven.
    this.jumpedOver = kept.jumpedOver ?? null;
    // What was missed before this place stays so, though the driver has chosen an earlier line.
    this.reached = kept.reached ?? 0;
    this.stopFollowing();
    this.review();
  }

  get state() {
    const { place, driven } = this.tracker.record;
    const { coming, jumpedOver, reached, done, denied, undone } = this;
    return { coming, jumpedOver, reached, record: { place, driven }, done: [...done], denied: [...denied], undone: [...undone] };
  }

  /** Metres from the route's start. */
  get along() {
    return this.tracker.record.place * SPACING;
  }

  get isOver() {
    return this.coming > this.instructions.length;
  }

  get isOff() {
    return this.errand !== null || (this.strays >= SURE && !this.heldAt && !this.isOver);
  }

  /** Where a vehicle that is off the route should go on. */
  get resumption() {
    const { place, missed } = this.tracker.record;
    return missed?.turn ?? place;
  }

  /** Where work goes on, or else the last instruction, for a driver who has come back to lines that are done. */
  get beyondTheDone() {
    const { done, coming, instructions } = this;
    if (!done.has(coming - 1) || !done.has(coming)) return null;
    const index = instructions.findIndex((one, n) => n > coming && !done.has(n) && (hasWork(one) || this.isHalt(n)));
    const onward = index < 0 ? instructions.length - 1 : index;
    return onward > coming + 1 ? onward : null;
  }

  stopFollowing() {
    Object.assign(this, { vehicle: null, heldAt: null, strays: 0, halt: null, errand: null, doubts: new Map() });
  }

  /** With a position, it is GPS that says what is driven, and Next only moves on. */
  next() {
    const now = this.coming - 1;
    if (this.instructions[now] && (this.undone.delete(now) || (!this.vehicle && now !== this.jumpedOver))) this.say(now, true);
    this.show(this.coming + 1, this.coming);
  }

  back() {
    const now = this.coming - 2;
    if (this.done.delete(now)) {
      this.undone.add(now);
      this.tracker.amend(this.placeOf(now), this.placeOf(now + 1), false);
    }
    this.show(this.coming - 1, now);
  }

  /** Make an instruction the coming one. Those that this passes over are not done. */
  goTo(index) {
    const { vehicle, course } = this;
    if (index === this.coming) return;
    this.reached = this.placeOf(Math.max(-1, ...this.done) + 1);
    const leadsThere = (place) => place >= this.placeOf(index - 1) && place <= this.placeOf(index) + NEAR;
    const isThere = vehicle && course.passes(vehicle, ARRIVED).some(leadsThere);
    for (let passed = Math.max(this.coming - 1, 0); passed < index - (isThere ? 1 : 0); passed++) {
      if (!this.done.has(passed)) this.denied.add(passed);
    }
    this.show(index, isThere ? index - 1 : index);
    this.jumpedOver = index - 1;
    if (!vehicle || isThere) return;
    this.tracker.restart({ place: this.placeOf(index), driven: this.tracker.record.driven });
    Object.assign(this, { errand: index, heldAt: null, strays: SURE });
  }

  /** The driver's word on one instruction. */
  mark(index, isDone) {
    this.say(index, isDone);
    this.review();
  }

  /** The place of another part of the route on which the vehicle seems to be, if any. */
  get elsewhere() {
    const { at } = this.tracker.best;
    if (at > this.resumption) return at;
    const passes = this.vehicle ? this.course.passes(this.vehicle, 30) : [];
    return passes.find((place) => place > this.resumption + NEAR) ?? null;
  }

  goOnFromHere() {
    const [place, { best, record }] = [this.elsewhere, this.tracker];
    if (place === null) return;
    this.tracker.restart({ place, driven: withStretch(record.driven, best.at === place ? best.leg.from : place, place) });
    Object.assign(this, { coming: this.comingAt(place * SPACING), strays: 0, halt: null, errand: null });
    this.review();
  }

  onFix(point, accuracy, time) {
    const { tracker } = this;
    if (!this.vehicle && !this.isOver) this.begin();
    this.vehicle = point;
    if (this.isOnErrand(accuracy)) return;
    tracker.update(point, accuracy, time);
    const wasHeld = this.heldAt;
    if (wasHeld && distance(point, wasHeld) < HELD + accuracy) return;
    this.heldAt = null;
    if (this.arrives()) {
      this.coming += 1;
      this.review(true);
    }
    if (this.waitsAtHalt(accuracy) || (tracker.isInDoubt && !wasHeld)) return;
    const wasOff = this.isOff;
    // The fixes of a vehicle that stands drift about, and one that is nearly back needs no more help.
    const isNearby = distance(point, this.course.samples[this.resumption]) < LEAST_GAP + accuracy;
    this.strays = tracker.isFollowing ? 0 : Math.min(this.strays + 1, isNearby ? SURE - 1 : SURE);
    // After the finish, only work that was missed leads back into the route.
    const staysOver = this.isOver && !this.missed.includes(this.comingAt(this.along) - 1);
    if (tracker.isFollowing && !staysOver) this.advance(wasHeld || wasOff);
    else if (this.isOff) this.coming = this.comingAt(this.resumption * SPACING - ARRIVED);
    this.review(true);
  }

  /** Without a position, the vehicle may have gone on along the present instruction, or beyond. */
  begin() {
    const { place, driven } = this.tracker.record;
    this.tracker.restart({ place, driven }, Math.max(place, this.placeOf(this.coming)));
    this.tracker.loseSight(place ? UNSEEN : 0);
  }

  /** A driver who has chosen a line is led to its start, whatever parts of the route lie on the way. */
  isOnErrand(accuracy) {
    if (this.errand !== null && distance(this.vehicle, this.instructions[this.errand].points[0]) < ARRIVED + accuracy) {
      Object.assign(this, { errand: null, strays: 0 });
    }
    return this.errand !== null;
  }

  /** Whether the vehicle has come to the halt that is next. It may leave the street to do so. */
  arrives() {
    const { coming, instructions, vehicle } = this;
    if (!this.isHalt(coming) || this.isHalt(coming - 1)) return false;
    const toGo = this.startOf(coming) - this.along;
    if (toGo < -2 * HELD) return false;
    return toGo < ARRIVED || (toGo < 2 * HELD && distance(vehicle, instructions[coming].points[0]) < AT_HALT / 2);
  }

  /** A yard or a car park must not lead on to a later pass, so the tracker begins anew at each return. */
  waitsAtHalt(accuracy) {
    const [{ tracker }, index, start] = [this, this.coming - 1, this.startOf(this.coming)];
    if (!this.isHalt(index) || start > this.course.length - 2 * HELD) return false;
    const place = this.placeOf(index);
    if (this.halt?.index !== index) {
      const { driven, place: reached } = tracker.record;
      this.halt = { index, driven: withStretch(driven, Math.max(Math.min(reached, place), place - 2 * NEAR), place), leaving: 0 };
    }
    const [{ halt }, gone] = [this, distance(this.vehicle, this.instructions[index].points[0])];
    if (gone < AT_HALT && halt.leaving < SURE) tracker.restart({ place, driven: halt.driven }, this.course.index(start + AT_HALT));
    const isLeaving = tracker.isFollowing && this.along > start + HELD / 2 + accuracy;
    if (halt.leaving < SURE) halt.leaving = isLeaving ? halt.leaving + 1 : 0;
    if (halt.leaving >= SURE || gone > YARD) return false;
    this.strays = 0;
    return true;
  }

  /** Go on by one instruction at a fix, so that even the shortest is shown, unless some were left out. */
  advance(isAnew) {
    const [{ along, coming }, due] = [this, this.comingAt(this.along)];
    const hasJumped = this.tracker.best.leg.from * SPACING > this.startOf(coming) + 2 * LEAST_STREET;
    if (isAnew || hasJumped || along < this.startOf(coming - 1) - HELD || along > this.startOf(coming + 1) + 2 * HELD) this.coming = due;
    else if (due > coming) {
      const isSeenWhole = this.tracker.best.leg.from <= this.placeOf(coming - 1) + NEAR;
      if (isSeenWhole) this.denied.delete(coming - 1);
      this.undone.delete(coming - 1);
      this.coming += 1;
    }
  }

  /** Work out what is done and what is missed. What the fixes alone show must last a while to count. */
  review(isByFix = false) {
    const { tracker, course, instructions } = this;
    const [{ place, driven }, { at, leg }] = [tracker.record, tracker.best];
    // A vehicle on a later part is told what it has left out, even before the page goes on there.
    const ahead = this.isOff && at > leg.from + NEAR ? leg.from : 0;
    const reach = Math.max(this.placeOf(this.coming - 1), place, this.resumption, this.reached, ahead);
    const gaps = gapsIn(driven, 0, course.last).filter((gap) => course.isNotable(gap));
    const behind = gaps.map(([from, to]) => [from, Math.min(to, reach)]).filter((gap) => course.isNotable(gap));
    const [missed, doubts] = [[], new Map()];
    instructions.forEach((instruction, index) => {
      const isPassed = index < this.coming - 1;
      if (this.denied.has(index) || this.lies(index, gaps)) this.done.delete(index);
      else if (isPassed) this.done.add(index);
      if (this.done.has(index) || !hasWork(instruction)) return;
      if (this.denied.has(index)) {
        if (isPassed || this.placeOf(index) < reach) missed.push(index);
      } else if (this.lies(index, behind, true)) {
        doubts.set(index, (this.doubts.get(index) ?? 0) + (isByFix ? 1 : SURE));
        if (doubts.get(index) >= SURE) missed.push(index);
      }
    });
    Object.assign(this, { missed, doubts });
  }

  /** Whether enough of an instruction lies in some gap. With `byWork`, only its work counts. */
  lies(index, gaps, byWork = false) {
    const { start, end, action, visits } = this.instructions[index];
    return gaps.some(([from, to]) => {
      const [a, b] = [from * SPACING, to * SPACING];
      const holds = (metres) => a + PASSED < metres && metres < b - PASSED;
      if (byWork && action === "deadhead") return visits.some(({ along }) => holds(start + along));
      const shared = Math.min(b, end) - Math.max(a, start);
      return end - start < 2 * SPACING ? holds(start) : shared >= Math.min(LEAST_PART, 0.75 * (end - start));
    });
  }

  say(index, isDone) {
    this.tracker.amend(this.placeOf(index), this.placeOf(index + 1), isDone);
    this.done[isDone ? "add" : "delete"](index);
    this.denied[isDone ? "delete" : "add"](index);
  }

  /** Show an instruction as the coming one. The vehicle is somewhere from the start of `from` up to it. */
  show(index, from) {
    this.coming = this.clamped(index);
    const place = this.placeOf(from);
    if (this.vehicle) this.tracker.suggest(place, this.placeOf(this.coming));
    else this.tracker.restart({ place, driven: this.tracker.record.driven });
    Object.assign(this, { heldAt: this.vehicle, strays: 0, halt: null, errand: null, jumpedOver: null });
    this.review();
  }

  comingAt(along) {
    const { instructions } = this;
    const isHome = along > Math.max(this.course.length - ARRIVED, this.startOf(instructions.length - 1));
    const index = isHome ? instructions.length + 1 : instructions.findIndex(({ start }) => along <= start + PASSED);
    return index < 0 ? instructions.length : index;
  }

  clamped(index) {
    return Math.min(Math.max(index, 0), this.instructions.length + 1);
  }

  startOf(index) {
    return this.instructions[index]?.start ?? (index < 0 ? 0 : this.course.length);
  }

  placeOf(index) {
    return this.course.index(this.startOf(index));
  }

  isHalt(index) {
    return HALTS.includes(this.instructions[index]?.action);
  }
}

function hasWork({ action, visits }) {
  return action === "deadhead" ? Boolean(visits) : action !== "break";
}
