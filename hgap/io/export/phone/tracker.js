// How far along its route a vehicle is, and what it has driven. The nearest point will not do where a
// route passes a place twice. This is Viterbi's algorithm, run as the fixes come: the states are the
// places of the route and "off it", and to skip a stretch or leave the route has a penalty.
//
// A hypothesis is the likeliest way to its state. Its `leg` is the part since it last jumped, and
// has the `record` of all before that. So when later fixes favour another hypothesis, the past is put
// right too. A leg is believed from its `sure` place on; until then, the record from `before` it holds.
// Costs are negative logarithms of chances.

const OFF = -1;
const LEAST_ERROR = 12; // Metres. Phones overstate their accuracy, and maps are not exact.
const BEAM = 30; // A hypothesis that costs this much more than the best is dropped,
const JUMPING = 8; // and only those within this may jump.
const DOUBT = 10; // A jump is in doubt while it gains less than this.
const COSTS = {
  outlier: 7, // The most that one fix counts.
  off: 5, // For each fix off the route.
  leave: 10,
  skip: 4.5, // To another pass of the same junction,
  midStreet: 4, // and this on top where there is no junction.
  backwards: 12, // On top, to a part that is done.
  overruled: 14, // For all that the fixes say, once the driver has said otherwise.
};
const NEAR = 30 / SPACING;
const FRESH = 400 / SPACING; // So far beyond a skipped stretch, to leave the route is to go back to it.
const BRIDGED_SECONDS = 45; // What is driven in a longer outage counts only if it is nearly straight.
const [SLOW, TOP_SPEED] = [7, 15]; // Metres a second, in a town.

class Tracker {
  constructor(course) {
    this.course = course;
    this.restart({ place: 0, driven: [] });
  }

  /** The place at which the route goes on, what is driven, and any turn that was just `missed`. */
  get record() {
    return recordOf(this.best);
  }

  /** Whether the vehicle is at the record's place. Otherwise it is off the route, or on another part. */
  get isFollowing() {
    return isBelieved(this.best);
  }

  /** Whether the vehicle may well have kept to the leg that it seems to have jumped from. */
  get isInDoubt() {
    const { origin } = this.best.leg;
    return this.best.at !== OFF && this.hypotheses.some(({ leg, cost }) => leg === origin && cost < DOUBT);
  }

  /** Begin anew. The vehicle is at the record's place, or else has driven on as far as `to`. */
  restart(record, to = record.place) {
    const leg = { from: record.place, sure: 0, record };
    this.hypotheses = placesOf(record.place, to).map((at) => ({ at, cost: 0, pace: 0, leg }));
    Object.assign(this, { best: this.hypotheses[0], fix: null, cruise: TOP_SPEED, unseen: { fixes: 0 } });
  }

  /** Take the driver's word that the vehicle is on this stretch, and nearly forget the rest. */
  suggest(from, to) {
    const { driven } = this.record;
    const legAt = (place) => ({ from: place, sure: 0, record: { place, driven } });
    const said = placesOf(from, to).map((at) => ({ at, cost: 0, pace: 0, leg: legAt(at), isSaid: true }));
    const seen = this.hypotheses.filter(({ isSaid }) => !isSaid);
    const { cost: least } = leastOf(seen, ({ cost }) => cost) ?? {};
    this.hypotheses = [...said, ...seen.map((one) => ({ ...one, cost: one.cost - least + COSTS.overruled }))];
    this.best = said[0];
  }

  /** Take the driver's word that a stretch is driven, or that it is not. */
  amend(from, to, isDriven) {
    for (const one of this.hypotheses) {
      const { place, driven } = recordOf(one);
      const record = { place, driven: (isDriven ? withStretch : withoutStretch)(driven, from, to) };
      one.leg = { ...one.leg, from: isBelieved(one) ? one.at : one.leg.from, before: record, record, missed: null };
    }
  }

  /** After so many seconds with no fix, a vehicle that is further on is soon believed. */
  loseSight(seconds) {
    this.unseen = { fixes: 15, to: this.record.place + (TOP_SPEED * seconds) / SPACING };
  }

  /** Take a fix, with its time in seconds if that is known. */
  update(point, accuracy, time) {
    const error = Math.max(accuracy, LEAST_ERROR);
    const moved = this.fix ? distance(point, this.fix.point) : 0;
    const seconds = Math.max(time - this.fix?.time || 1, 1);
    this.fix = { point, time };
    if (seconds > BRIDGED_SECONDS) this.loseSight(seconds);
    this.unseen.fixes--;
    const misfit = (at) => Math.min(distance(point, this.course.samples[at]) ** 2 / (2 * error ** 2), COSTS.outlier);
    const states = this.drivenOn(moved, seconds, error, misfit);
    const stray = this.leave(states);
    const least = leastOf(states.values(), ({ cost }) => cost).cost;
    for (const one of [...states.values()]) if (one.at !== OFF && one.cost < least + JUMPING) this.skip(states, one);
    for (const at of this.rejoinings(stray.leg.record, point, error)) {
      this.jump(states, stray, stray.leg.record, at, stray.cost + misfit(at), Math.min(moved / seconds, TOP_SPEED));
    }
    this.best = leastOf(states.values(), ({ cost }) => cost);
    this.cruise = Math.max(this.best.pace ?? 0, 0.97 * this.cruise, SLOW);
    const base = this.best.cost;
    this.hypotheses = [...states.values()].filter((one) => (one.cost -= base) < BEAM);
  }

  /** Each hypothesis goes on along the route. Most likely it halts or keeps its pace. */
  drivenOn(moved, seconds, error, misfit) {
    const bridged = seconds > 3 && seconds <= BRIDGED_SECONDS ? TOP_SPEED * seconds : 0;
    const metres = Math.max(Math.min(2 * moved, 300), Math.min(1.2 * moved, 5000), bridged) + 2 * error;
    const leap = moved > 4 * error ? 1.2 * moved : 0; // More than noise would explain.
    const [states, misfits, { samples, last }] = [new Map(), new Map(), this.course];
    const fastest = Math.max(1.2 * this.cruise + SPACING, leap ? 0 : (moved - error / 2) / seconds);
    for (const { at: from, cost: before, pace, leg } of this.hypotheses) {
      const [expected, width] = [pace * seconds, 3.5 + (pace * seconds) / 4];
      for (let at = from; from !== OFF && at <= Math.min(from + metres / SPACING, last); at++) {
        const step = (at - from) * SPACING;
        const isStraight = step <= leap && distance(samples[from], samples[at]) > 0.7 * step;
        const unusual = 4 + (isStraight ? 0 : Math.max(step - expected, 0) / (6 * Math.sqrt(seconds)));
        // To rush round a dead end must not be a cheap way to explain that it was skipped.
        const haste = isStraight ? 0 : Math.max(step / seconds - fastest, 0) / 2;
        // Without the cheap halt, noise at a red light could lead round a short dead end.
        const cost = before + haste + Math.min(1 + ((step - expected) / width) ** 2 / 2, step ? unusual : 1.5);
        if (cost > BEAM) continue;
        if (!misfits.has(at)) misfits.set(at, misfit(at));
        const total = cost + misfits.get(at);
        if (total < (states.get(at)?.cost ?? Infinity)) {
          states.set(at, { at, cost: total, pace: 0.8 * pace + (0.2 * step) / seconds, leg });
        }
      }
    }
    return states;
  }

  /** The best hypothesis leaves the route, unless one is off it already. Gives that, before this fix. */
  leave(states) {
    const [away, left] = [this.hypotheses.find(({ at }) => at === OFF), this.best.cost + COSTS.leave];
    const stray = away?.cost <= left ? away : { at: OFF, cost: left, leg: { record: this.record, origin: originOf(this.best) } };
    states.set(OFF, { ...stray, cost: stray.cost + COSTS.off });
    return { ...stray, cost: stray.cost + 2 };
  }

  /** The passes near a fix, but for those that only repeat the one just after the record's place. */
  rejoinings({ place }, point, error) {
    const passes = this.course.passes(point, 2 * error);
    const own = passes.find((at) => at >= place - NEAR && at <= place + 3 * NEAR);
    return passes.filter((at) => own === undefined || at <= own || this.course.partsFrom(own, at));
  }

  /** A hypothesis goes on by another pass of its place. */
  skip(states, one) {
    const twins = this.course.twinsOf(one.at);
    if (!twins.length) return;
    const record = recordOf(one);
    const penalty = COSTS.skip + (this.course.junctions.has(one.at) ? 0 : COSTS.midStreet);
    // Where the vehicle is awaited, the route is likelier than another part that only fits as well.
    const turn = record.missed?.turn;
    const awaited = isBelieved(one) ? [turn].filter((place) => place > one.at) : [turn, record.place];
    for (const at of twins) {
      if (awaited.some((place) => Math.abs(at - place) <= NEAR)) this.jump(states, one, record, at, one.cost - 1, one.pace);
      else if (this.course.partsFrom(one.at, at)) this.jump(states, one, record, at, one.cost + penalty, one.pace);
    }
  }

  /** Begin a leg. The more work it leaves out, the dearer it is, and the later it is believed. */
  jump(states, source, before, at, cost, pace) {
    const rival = states.get(at)?.cost ?? Infinity;
    if (cost >= rival) return;
    const record = resumed(before, at);
    const leg = { from: at, before, record, missed: record.missed, origin: originOf(source) };
    cost += at > record.place ? this.forwards(leg) : this.backwards(leg);
    if (record !== before) leg.sure = Math.max(leg.sure, at + NEAR);
    if (cost < rival) states.set(at, { at, cost, pace, leg });
  }

  /** This and `backwards` say where a leg is `sure`, and give its penalty. */
  forwards(leg) {
    const [{ course, unseen }, { from, record }] = [this, leg];
    if (course.isShortHop(record.place, from)) {
      Object.assign(leg, { from: record.place, sure: from });
      return 0;
    }
    const work = course.workLeft(record.driven, record.place, from);
    const isNotable = course.isNotable([record.place, from]);
    const doubted = unseen.fixes > 0 && from < unseen.to ? 0 : work;
    // A wrong turn often leads along a later part for a few hundred metres. A route's end cuts the proof short.
    const proof = isNotable ? Math.min(Math.max((doubted - 250) / 2, 25), 400) + doubted / 50 : 0;
    leg.sure = Math.min(from + proof / SPACING, Math.max(course.last - NEAR, from + proof / 4 / SPACING));
    if (isNotable && work >= LEAST_STREET) leg.missed = missedBy(leg);
    return 2 * Math.log1p(work / 100) + 0.5 * Math.log1p((from - record.place) / 20);
  }

  /** A vehicle goes back for work that it left out, or comes round to its place again. */
  backwards(leg) {
    const [{ course }, { from, record }] = [this, leg];
    const isOwed = (gap) => gap[1] > from + NEAR && course.isNotable(gap) && course.workLeft([], ...gap) > 0;
    const [owed] = gapsIn(record.driven, 0, record.place).find(isOwed) ?? [];
    const early = (owed ?? record.place) - from;
    const arrival = owed === undefined ? record.place - NEAR : Math.max(owed, from) + NEAR;
    if (early < -NEAR) leg.sure = from + 5 * NEAR;
    else leg.sure = Math.min(arrival, early < 3 * FRESH ? from + 5 * NEAR + early / 8 : Infinity);
    if (leg.sure > from) leg.missed = missedBy(leg);
    return early < -NEAR ? 4 : Math.min(Math.max(early, 0) / 6, COSTS.backwards);
  }
}

/** The turn that a leg leads away from. Jumps in quick succession are all one mistake. */
function missedBy({ sure, record: { place, driven, missed } }) {
  return { ...(place < missed?.until - FRESH / 2 ? missed : { turn: place, driven }), until: sure + FRESH };
}

/** The record for a vehicle that comes to a place. At the turn that it missed, its detour is void. */
function resumed(record, at) {
  const { place, driven, missed } = record;
  if (!missed || at > missed.turn + NEAR || at < missed.turn - FRESH || (place < missed.turn && at < missed.turn - NEAR)) return record;
  return { place: missed.turn, driven: missed.turn < place ? missed.driven : driven };
}

function placesOf(from, to) {
  return Array.from({ length: to - from + 1 }, (_, n) => from + n);
}

function isBelieved({ at, leg }) {
  return at !== OFF && at >= leg.sure;
}

/** The last leg of a hypothesis that was believed. */
function originOf(hypothesis) {
  return isBelieved(hypothesis) ? hypothesis.leg : hypothesis.leg.origin;
}

function recordOf(hypothesis) {
  const { at, leg } = hypothesis;
  if (!isBelieved(hypothesis)) return leg.before ?? leg.record;
  const missed = at < leg.missed?.until ? leg.missed : null;
  return { place: at, driven: withStretch(leg.record.driven, leg.from, at), missed };
}
