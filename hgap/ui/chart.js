// The browser's half of chart.py. It is sent as one module with tiles.js, gestures.js and painting.js.

const charts = new Map();
let library;

export default function (component) {
  const message = JSON.parse(new TextDecoder().decode(component.data));
  if (!charts.has(message.key)) charts.set(message.key, new Chart());
  const chart = charts.get(message.key);
  chart.receive(message, component);
  // Streamlit also mounts a component afresh when it merely moves, so wait before letting go.
  return () => setTimeout(() => chart.frame.isConnected || chart.release(), 3000);
}

class Chart {
  traces = new Map();
  gestures = [];
  serial = 0;
  busyUntil = 0;

  constructor() {
    this.frame = document.createElement("div");
    this.frame.className = "hgap-chart";
    this.frame.innerHTML = `<div class="tiles"></div><canvas width="0" height="0"></canvas><div class="plot"></div>
      <svg class="outline"><polygon/></svg><div class="credit"></div>`;
    [this.tiles, , this.plot, , this.credit] = this.frame.children;
    this.painting = new Painting(this.frame.querySelector("canvas"));
    this.plot.addEventListener("pointerdown", (event) => this.press(event), true);
    this.plot.addEventListener("wheel", () => this.holdUntil(Date.now() + 300), true);
    new ResizeObserver(() => this.draw()).observe(this.frame);
  }

  receive(message, component) {
    this.component = component;
    if (this.frame.parentNode !== component.parentElement) component.parentElement.append(this.frame);
    this.frame.style.height = message.height;
    this.gestures = this.gestures.filter((gesture) => gesture.serial > message.lastGesture);
    this.serial = Math.max(this.serial, message.lastGesture);
    const traces = message.names.map((name) => [name, this.traces.get(name) ?? unpack(message.traces[name])]);
    // A message can be overtaken by the next one, and then its traces never arrive.
    if (traces.some(([, trace]) => !trace)) return component.setTriggerValue("resend", Date.now());
    this.traces = new Map(traces);
    this.message = message;
    library ??= loadPlotly(message.library, message.pages);
    library.then(
      () => this.draw(),
      () => {
        library = undefined;
        showCredits(this.credit, [["The chart could not be loaded. Refresh the page."]]);
      },
    );
  }

  draw() {
    const { message, frame, plot } = this;
    // Redrawing in the middle of a pan or a zoom would snatch the map from the user.
    if (!message || !window.Plotly || !frame.clientWidth || Date.now() < this.busyUntil) return;
    const theme = readTheme(frame);
    const size = { width: frame.clientWidth, height: frame.clientHeight };
    const { names, mode, baseMap, crosshair } = message;
    const state = JSON.stringify([names, message.layout, mode, baseMap, crosshair, theme, size]);
    if (state === this.drawn) return;
    const first = !this.drawn;
    this.drawn = state;

    const layout = { uirevision: "kept", ...JSON.parse(message.layout), ...size };
    layout.template = template(theme);
    this.isMap = Boolean(layout.yaxis?.scaleanchor);
    if (this.isMap) this.keepView(layout);
    this.showTiles = baseMap && layout.meta?.geographic;
    showCredits(this.credit, this.credits(layout.meta?.credit ?? ""));
    frame.classList.toggle("map", this.isMap);
    frame.classList.toggle("dark", theme.dark);
    frame.classList.toggle("crosshair", crosshair);

    const traces = names.map((name) => this.traces.get(name));
    this.painted = layout.meta?.painted ? traces.filter((trace) => trace.type === "scattergl") : [];
    const data = traces.map((trace) => (this.painted.includes(trace) ? legendEntry(trace) : drawable(trace)));
    window.Plotly.react(plot, data, layout, this.config()).then(() => this.settle());
    if (!first) return;
    plot.on("plotly_relayouting", (change) => this.follow(change));
    plot.on("plotly_relayout", () => {
      if (this.isMap) this.view = this.ranges();
      this.settle();
    });
    plot.on("plotly_doubleclick", () => this.isMap && !this.message.crosshair && this.fit());
  }

  // The network's own credit, and the base map's unless that says the same.
  credits(own) {
    const { baseMap, copyrightUrl } = this.message;
    const link = own.includes("OpenStreetMap") ? copyrightUrl : undefined;
    const credits = own ? [[own, link]] : [];
    if (this.showTiles && !(own.includes(baseMap.credit) && link === baseMap.credit_url)) {
      credits.push([`Base map ${baseMap.credit}`, baseMap.credit_url]);
    }
    return credits;
  }

  // A map holds still, whatever is drawn on it, until its `uirevision` changes. It then shows
  // everything, or the ranges in `meta.opening`.
  keepView(layout) {
    layout.xaxis ??= {};
    this.home = [layout.xaxis.range, layout.yaxis.range];
    if (layout.uirevision !== this.revision) this.view = layout.meta?.opening ?? this.home;
    this.revision = layout.uirevision;
    [layout.xaxis.range, layout.yaxis.range] = structuredClone(this.view);
    layout.dragmode = this.message.mode === "pan" ? "pan" : false;
    delete layout.uirevision;
  }

  fit() {
    this.view = this.home;
    this.drawn = "stale";
    this.draw();
  }

  ranges() {
    return [this.plot._fullLayout.xaxis, this.plot._fullLayout.yaxis].map((axis) => [...axis.range]);
  }

  config() {
    this.fitButton ??= { name: "Show everything", icon: window.Plotly.Icons.home, click: () => this.fit() };
    this.saveButton ??= { name: "Download plot as a PNG", icon: window.Plotly.Icons.camera, click: () => this.save() };
    const save = this.painted.length ? this.saveButton : "toImage";
    return {
      displaylogo: false,
      showTips: false,
      scrollZoom: this.isMap,
      doubleClick: this.isMap ? false : "autosize",
      modeBarButtons: [this.isMap ? ["zoomIn2d", "zoomOut2d", this.fitButton, save] : ["autoScale2d", "toImage"]],
    };
  }

  // Plotly's own picture would lack the painted lines.
  save() {
    const data = this.message.names.map((name) => drawable(this.traces.get(name)));
    const { width, height } = this.plot.layout;
    window.Plotly.downloadImage({ data, layout: structuredClone(this.plot.layout) }, { width, height });
  }

  // Keep what lies beneath the plot in step with it.
  follow(change = {}) {
    const { baseMap } = this.message;
    if (!this.isMap || !this.plot._fullLayout) return this.tiles.replaceChildren();
    const moved = (axis, range) => range.map((end, i) => change[`${axis}.range[${i}]`] ?? end);
    const [x, y] = this.ranges().map((range, i) => moved(i ? "yaxis" : "xaxis", range));
    this.painting.follow([x, y]);
    if (baseMap && this.showTiles) placeTiles(this.tiles, baseMap.url, x, y);
    else this.tiles.replaceChildren();
  }

  settle() {
    const layout = this.plot._fullLayout;
    if (this.isMap && layout) this.painting.paint(this.painted, this.ranges(), { width: layout.width, height: layout.height });
    this.follow();
  }

  press(event) {
    if (event.button !== 0 || !this.drawn || event.target.closest(".modebar, .legend")) return;
    // A field hands in what was typed when it loses the focus, which Plotly's clicks do not take.
    document.activeElement?.blur();
    this.busyUntil = Infinity;
    followPointer(event, this.plot, this.frame.querySelector("polygon"), this.message.mode, (gesture) => {
      this.holdUntil(Date.now() + 30);
      if (!gesture || !this.message.listening) return;
      // Gestures are sent again until Python has seen them, so quick clicks are never lost.
      this.gestures.push({ ...gesture, serial: ++this.serial });
      this.component.setTriggerValue("gestures", [...this.gestures]);
    });
  }

  holdUntil(time) {
    this.busyUntil = time;
    setTimeout(() => this.draw(), time - Date.now() + 10);
  }

  // Browsers allow only a few WebGL contexts. The traces and the view stay for the next visit.
  release() {
    window.Plotly?.purge(this.plot);
    this.painting.clear();
    this.drawn = undefined;
  }
}

function loadPlotly(path, pages) {
  // Every page is one step below the app's root, wherever a proxy has put that.
  return new Promise((resolve, reject) => {
    const script = document.createElement("script");
    const root = location.pathname.replace(new RegExp(`/(${pages.join("|")})?/?$`), "");
    script.src = `${root}/${path}`;
    script.onload = resolve;
    script.onerror = reject;
    document.head.append(script);
  });
}

function unpack(text) {
  if (!text) return undefined;
  const trace = JSON.parse(text);
  for (const [name, value] of Object.entries(trace)) {
    if (value?.dtype !== "f8" || value.shape) continue;
    const characters = atob(value.bdata);
    const bytes = new Uint8Array(characters.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
    trace[name] = new Float64Array(bytes.buffer);
  }
  return trace;
}

function legendEntry(trace) {
  return { ...trace, type: "scatter", x: [null], y: [null] };
}

let webGl;

// Some browsers and remote desktops have no WebGL.
function drawable(trace) {
  if (trace.type !== "scattergl") return { ...trace };
  webGl ??= Boolean(document.createElement("canvas").getContext("webgl"));
  if (!webGl) return { ...trace, type: "scatter" };
  // WebGL lines know dashes only by name.
  return trace.line?.dash?.includes("px") ? { ...trace, line: { ...trace.line, dash: "dash" } } : { ...trace };
}

function readTheme(element) {
  const style = getComputedStyle(element);
  const [red, green, blue] = style.color.match(/[\d.]+/g).map(Number);
  return {
    text: style.color,
    background: style.backgroundColor,
    font: style.fontFamily,
    dark: red + green + blue > 384,
  };
}

function template({ text, background, font }) {
  const rule = "rgba(138,145,156,0.25)";
  const axis = { gridcolor: rule, linecolor: rule, zeroline: false, automargin: true, ticklabelstandoff: 4, title: { standoff: 6 } };
  const veil = (opacity) => `rgba(${background.match(/[\d.]+/g).slice(0, 3)},${opacity})`;
  return {
    layout: {
      font: { color: text, family: font, size: 13 },
      paper_bgcolor: veil(0),
      plot_bgcolor: veil(0),
      margin: { l: 10, r: 10, t: 30, b: 10 },
      xaxis: axis,
      yaxis: axis,
      legend: { bgcolor: veil(0.75), itemdoubleclick: false },
      modebar: { bgcolor: veil(0.75), color: "#8a919c", activecolor: text },
      hoverlabel: { bgcolor: background, bordercolor: "#8a919c", font: { color: text, family: font } },
    },
  };
}
