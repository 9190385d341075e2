// What passes between a driver's link and its server: lines that are done go out, if the link reports,
// and word of a new route comes in. No position is ever among it.

const FORMAT = 1;
const SEND_EVERY = 10000; // Milliseconds.
const ASK_EVERY = 30000;
const PATIENCE = 15000;
const MOST_LINES = 300; // In one batch.
const RECENT = 12 * 3600; // Seconds. A link that begins to report tells of what was done so lately.

/** When each instruction of one drive of the route was done. Each change has a higher serial number. */
class Journal {
  constructor(done, kept) {
    const run = Array.from(crypto.getRandomValues(new Uint32Array(2)), (number) => number.toString(36)).join("");
    Object.assign(this, { run, serial: 0, marks: {}, spans: {}, begun: null }, kept);
    this.known = new Set(done);
  }

  get state() {
    const { run, serial, marks, spans, begun } = this;
    return { run, serial, marks, spans, begun };
  }

  /** Take note of the progress. Gives the new marks: [run, line, serial, start, end]. */
  note({ coming, done }) {
    const now = Math.round(Date.now() / 100) / 10;
    const [was, since] = this.begun ?? [coming, now];
    for (let index = was - 1; index < coming - 1; index++) {
      if (!this.known.has(index)) this.spans[index] = [index === was - 1 ? since : now, now];
    }
    this.begun = [coming, was === coming ? since : now];
    const changed = [...[...this.known].filter((index) => !done.has(index)), ...[...done].filter((index) => !this.known.has(index))];
    this.known = new Set(done);
    return changed.map((index) => {
      const span = done.has(index) ? (this.spans[index] ?? [now, now]) : [null, null];
      return (this.marks[index] = [this.run, index, ++this.serial, ...span]);
    });
  }

  get recent() {
    return Object.values(this.marks).filter(([, , , , end]) => end === null || Math.abs(Date.now() / 1000 - end) < RECENT);
  }
}

class Link {
  /** `backlog` gives the marks to send if the link turns out to report. */
  constructor(id, backlog, onChange) {
    Object.assign(this, { id, backlog, onChange, sending: Promise.resolve(), trouble: "" });
    this.status = recall(`status-${id}`) ?? {};
    const repeat = () => this.send().then(() => setTimeout(repeat, SEND_EVERY));
    setTimeout(repeat, SEND_EVERY);
    setInterval(() => document.hidden || this.ask(), ASK_EVERY);
    const both = () => this.ask().then(() => this.send());
    addEventListener("online", both);
    document.addEventListener("visibilitychange", () => (document.hidden ? this.send() : both()));
    both();
  }

  get waiting() {
    return recall(`queue-${this.id}`)?.length ?? 0;
  }

  /** A mark takes the place of an earlier one of its line. */
  queue(marks) {
    if (!this.status.reports || !marks.length) return;
    const earlier = (recall(`queue-${this.id}`) ?? []).filter(([run, line]) => !marks.some((mark) => mark[0] === run && mark[1] === line));
    remember(`queue-${this.id}`, [...earlier, ...marks]);
  }

  async ask() {
    const response = await request(`${this.id}/status`);
    const status = await response?.json().catch(() => null);
    // A hotspot's page or a proxy's error says nothing of the link.
    if (status?.format !== FORMAT) return;
    const begins = status.reports && !this.status.reports;
    remember(`status-${this.id}`, (this.status = status));
    if (begins) this.queue(this.backlog());
    this.onChange();
  }

  /** Send every link's queue, since a route that was replaced may have left one. */
  send() {
    return (this.sending = this.sending.then(async () => {
      for (const id of remembered("queue-")) while (await this.sendBatch(id));
      this.onChange();
    }));
  }

  /** Gives whether to go on. A batch stays in its queue until the server has taken it, or never will. */
  async sendBatch(id) {
    const queue = recall(`queue-${id}`) ?? [];
    const batch = queue.filter(([run]) => run === queue[0][0]).slice(0, MOST_LINES);
    if (!batch.length) return false;
    const body = JSON.stringify({ format: FORMAT, run: batch[0][0], clock: Date.now() / 1000, lines: batch.map((mark) => mark.slice(1)) });
    const response = await request(`${id}/reports`, { method: "POST", body, keepalive: true, headers: { "Content-Type": "application/json" } });
    const answer = await response?.json().catch(() => null);
    const isSettled = answer?.format === FORMAT && !answer.again;
    if (id === this.id) this.trouble = answer?.message ?? (isSettled ? "" : "No signal.");
    if (!isSettled) return false;
    const rest = (recall(`queue-${id}`) ?? []).filter(([run, , serial]) => !batch.some((mark) => mark[0] === run && mark[2] === serial));
    remember(`queue-${id}`, rest.length ? rest : null);
    if (!response.ok && id === this.id) await this.ask();
    return response.ok;
  }

  /** Go to the route that is offered now. With no signal, this page stays and gives false. */
  async takeOffer() {
    await this.send();
    await this.ask();
    const { successor } = this.status;
    if (!successor || !(await request(successor))?.ok) return false;
    location.replace(successor);
    return true;
  }
}

function request(path, options) {
  const signal = AbortSignal.timeout?.(PATIENCE);
  return fetch(`./${path}`, { cache: "no-store", redirect: "error", signal, ...options }).catch(() => null);
}
