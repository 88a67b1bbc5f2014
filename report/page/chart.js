// @ts-check
// A chart that can be read and zoomed, by pointer, by tap and by keyboard, and that redraws itself for paper.

// In pixels: a sample this near the pointer wins over the curves, and the highest wins among those that crowd it. A
// shorter drag is a click.
const SAMPLE_REACH = 14, PULL_OF_THE_PEAK = 2, LEAST_DRAG = 12;

// Of a step, and of all steps together.
const ZOOM_STEP = 4, MOST_ZOOM = 1e5;

const CHART_KEYS = "Left and right arrows read each sample, and with Shift the fit. Plus and minus zoom, and 0 shows all.";

/** @type {(stops: Stop[], measure: (stop: Stop) => number) => Stop | undefined} */
function leastBy(stops, measure) {
  let best, least = Infinity;
  for (const stop of stops) {
    const own = measure(stop);
    if (own < least) [best, least] = [stop, own];
  }
  return best;
}

/** @type {(stops: Stop[]) => Stop | undefined} */
const highestOf = (stops) => leastBy(stops, ({ ys }) => -Math.max(...ys));

class Chart extends HTMLElement {
  /** @type {Span | null} */
  zoom = null;
  /** @type {Stop | undefined} */
  chosen;
  /** @type {Frame | undefined} */
  frame;
  /** Where a drag began. @type {number | undefined} */
  dragFrom;
  onPaper = false;

  /** @param {string} title @param {Plot} plot */
  constructor(title, plot) {
    super();
    this.plot = { ...plot, stops: [...plot.stops].sort((a, b) => a.x - b.x) };
    this.picture = svg("svg", { role: "application", tabindex: 0, "aria-label": title, "aria-description": CHART_KEYS });
    this.cursor = svg("g", { class: "cursor" });
    this.readout = html("output");
    /** @type {[string, string, () => void][]} */
    const actions = [["+", "Zoom in", () => this.zoomBy(ZOOM_STEP)], ["−", "Zoom out", () => this.zoomBy(1 / ZOOM_STEP)],
                     ["All", "Show all", () => this.show(0, 1)]];
    const buttons = actions.map(([text, label, onclick]) => Object.assign(html("button", { title: label, "aria-label": label }, text), { onclick }));
    this.className = "chart";
    this.append(html("figure", {}, html("figcaption", {}, html("span", {}, title), html("div", { class: "zoom" }, ...buttons)), this.picture, this.readout));
    this.listen();
  }

  resizes = new ResizeObserver(() => this.onPaper || this.draw());

  connectedCallback() {
    this.resizes.observe(this);
  }

  disconnectedCallback() {
    this.resizes.disconnect();
  }

  // At its real width, so that its text is the same size on a phone.
  draw() {
    if (!this.onPaper && !this.clientWidth) return;
    this.frame = drawPlot(this.picture, this.plot, this.zoom, this.onPaper ? this.plot.onPaper : [this.clientWidth, this.plot.height]);
    this.picture.append(this.cursor);
    this.classList.toggle("zoomed", Boolean(this.zoom));
    this.choose(this.chosen);
  }

  get stopsInView() {
    return this.plot.stops.filter(({ x }) => isInView(this.zoom ?? this.plot.span, x));
  }

  get peak() {
    const stops = this.stopsInView;
    return highestOf(stops.filter(({ isSample }) => isSample)) ?? highestOf(stops.filter(({ minor }) => !minor)) ?? stops[0];
  }

  /** @param {Stop | undefined} stop */
  choose(stop) {
    this.chosen = stop && isInView(this.zoom ?? this.plot.span, stop.x) ? stop : undefined;
    this.readout.value = this.chosen?.text() ?? "";
    this.cursor.replaceChildren();
    if (!this.chosen || !this.frame) return;
    const { x, y, top, bottom } = this.frame, cx = x(this.chosen.x), r = this.chosen.isSample ? 5 : 2;
    this.cursor.append(svg("path", { class: "mark", d: `M${cx},${top}V${bottom}` }),
                       ...this.chosen.ys.map((value) => svg("circle", { cx, cy: clamp(y(value), top, bottom), r })));
  }

  /** @param {number} across @param {number} down @param {Frame} frame */
  pointAt(across, down, { x, y, top, bottom }) {
    const stops = this.stopsInView, peak = this.peak;
    /** @type {(stop: Stop) => number} */
    const distance = (stop) => Math.hypot(x(stop.x) - across, Math.min(...stop.ys.map((value) => Math.abs(clamp(y(value), top, bottom) - down))));
    const sample = leastBy(stops.filter(({ isSample }) => isSample), (stop) => distance(stop) - (stop === peak ? PULL_OF_THE_PEAK : 0));
    this.choose(sample && distance(sample) <= SAMPLE_REACH ? sample : leastBy(stops, (stop) => distance(stop) + 4 * Math.abs(x(stop.x) - across)));
  }

  get wholeAxis() {
    return this.plot.xAxis(this.plot.span, 1);
  }

  /** What is in view, as shares of the whole axis. */
  get shares() {
    return this.zoom?.map(this.wholeAxis.share) ?? [0, 1];
  }

  /** @param {number} from @param {number} length Both as shares of the whole axis. */
  show(from, length) {
    const kept = clamp(length, 1 / MOST_ZOOM, 1), start = clamp(from, 0, 1 - kept), { at } = this.wholeAxis, [first, last] = this.plot.span;
    this.zoom = kept > 0.999 ? null : [start > 0 ? at(start) : first, start < 1 - kept ? at(start + kept) : last];
    this.draw();
  }

  /** About what was last read, or else about the peak. @param {number} factor */
  zoomBy(factor) {
    const [from, to] = this.shares, centre = this.chosen ?? this.peak, length = Math.max((to - from) / factor, 1 / MOST_ZOOM);
    this.show((centre ? this.wholeAxis.share(centre.x) : (from + to) / 2) - length / 2, length);
  }

  /** To another sample, or along the fit. The view follows. @param {number} steps @param {boolean} alongFit */
  step(steps, alongFit) {
    const all = this.plot.stops, wanted = all.filter(({ isSample }) => Boolean(isSample) !== alongFit), stops = wanted.length ? wanted : all;
    const from = this.chosen ?? this.peak ?? stops[0];
    const here = stops.indexOf(stops.includes(from) ? from : (leastBy(stops, ({ x }) => Math.abs(x - from.x)) ?? from));
    const stop = stops[clamp(here + (stops[here] === this.chosen || Math.abs(steps) > 1 ? steps : 0), 0, stops.length - 1)];
    const [first, last] = this.shares;
    if (this.zoom && !isInView(this.zoom, stop.x)) this.show(this.wholeAxis.share(stop.x) - (last - first) / 2, last - first);
    this.choose(stop);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    /** @type {Record<string, number>} */
    const steps = { ArrowLeft: -1, ArrowRight: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };
    /** @type {Record<string, number>} */
    const zooms = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, 0: 0, Escape: 0 };
    if (event.ctrlKey || event.metaKey || event.altKey || !(event.key in steps || event.key in zooms)) return;
    event.preventDefault();
    if (event.key in steps) this.step(steps[event.key], event.shiftKey);
    else if (zooms[event.key]) this.zoomBy(zooms[event.key]);
    else this.show(0, 1);
  }

  /** Reads what is under the pointer, or marks what a drag has passed over and at its end zooms to that. @param {PointerEvent} event */
  follow(event) {
    if (!this.frame || !event.isPrimary) return;
    const { left, right, top, bottom, valueAt } = this.frame, box = this.picture.getBoundingClientRect();
    const across = clamp(event.clientX - box.left, left, right);
    if (event.type === "pointerdown" && !event.button) {
      this.dragFrom = across;
      this.picture.setPointerCapture(event.pointerId);
    }
    const [from, to] = extentOf([this.dragFrom ?? across, across]);
    if (event.type === "pointerup") this.dragFrom = undefined;
    if (to - from < LEAST_DRAG) this.pointAt(across, event.clientY - box.top, this.frame);
    else if (event.type !== "pointerup") this.cursor.replaceChildren(svg("path", { class: "selection", d: `M${from},${top}H${to}V${bottom}H${from}` }));
    else {
      const [start, end] = [from, to].map((x) => this.wholeAxis.share(valueAt(x)));
      this.chosen = undefined;
      this.show(start, end - start);
    }
  }

  listen() {
    const { picture } = this;
    picture.onpointerdown = picture.onpointermove = picture.onpointerup = (/** @type {PointerEvent} */ event) => this.follow(event);
    picture.onpointercancel = () => {
      this.dragFrom = undefined;
      this.choose(this.chosen);
    };
    picture.ondblclick = () => this.show(0, 1);
    picture.onkeydown = (/** @type {KeyboardEvent} */ event) => this.press(event);
  }
}

customElements.define("brdf-chart", Chart);

// A browser lays out the paper without telling a ResizeObserver in time.
for (const type of ["beforeprint", "afterprint"])
  addEventListener(type, () => {
    for (const chart of document.querySelectorAll("brdf-chart"))
      if (chart instanceof Chart) Object.assign(chart, { onPaper: type === "beforeprint" }).draw();
  });
