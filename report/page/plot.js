// @ts-check
// Drawing a chart, as SVG so that it prints as lines and text.

/**
 * `line` and `dots` have rows of [x, y], and `band` rows of [x, low, high]. `colour` is a class, which `tint` overrides.
 * @typedef {{ colour: string, tint?: string, line?: number[][], dots?: number[][], band?: number[][], measured?: Span[] }} Series
 *
 * A place that can be read: a sample, or a point of a curve. The scale follows the stops that are not `minor`.
 * @typedef {{ x: number, ys: number[], isSample?: boolean, minor?: boolean, text: () => string }} Stop
 *
 * @typedef {object} Plot
 * @property {number} height
 * @property {[number, number]} onPaper Its width and height there.
 * @property {Span} span Of x, before any zoom.
 * @property {(span: Span, most: number) => Axis} xAxis
 * @property {(values: number[], most: number, zoomed: boolean) => Axis} yAxis
 * @property {string} [unit] Follows each number on the x axis.
 * @property {Series[]} series
 * @property {Stop[]} stops
 * @property {Span[]} [measured] Elsewhere the ground is tinted, and lines are dashed.
 * @property {[number, string][]} [marks] Upright lines, and their labels.
 *
 * Where values fall in the picture, and which value lies at a distance from its left.
 * @typedef {{ left: number, right: number, top: number, bottom: number, xAxis: Axis,
 *             x: (value: number) => number, y: (value: number) => number, valueAt: (x: number) => number }} Frame
 */

/** The sizes of charts on paper, whose text is 700 pixels wide. @type {Record<string, [number, number]>} */
const PAPER = { third: [260, 165], half: [390, 200], whole: [760, 280] };

// In pixels.
const TICK_SPACING = { x: 56, y: 26 }, DIGIT_WIDTH = 7;

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(spans: Span[], x: number) => boolean} */
const isWithin = (spans, x) => spans.some(([from, to]) => x >= from - 1e-3 && x <= to + 1e-3);

/** @type {(span: Span, x: number) => boolean} */
const isInView = ([from, to], x) => x >= from && x <= to;

/** One of `count` colours, from blue to red. @type {(k: number, count: number) => string} */
const tintOf = (k, count) => `hsl(${220 - (250 * k) / Math.max(count - 1, 1)} 62% 46%)`;

/** @type {(names: string[]) => Element} */
const tintKey = (names) => html("p", { class: "key tints" },
  ...names.map((name, k) => html("span", { class: "key-series", style: `--tint: ${tintOf(k, names.length)}` }, name)));

/**
 * One path through those steps between rows that `keep` accepts.
 * @type {(rows: number[][], place: (row: number[]) => string, keep: (from: number, to: number) => boolean) => string}
 */
function pathOf(rows, place, keep) {
  const kept = rows.map((row, k) => k > 0 && keep(rows[k - 1][0], row[0]));
  return rows.map((row, k) => (kept[k] ? `L${place(row)}` : kept[k + 1] ? `M${place(row)}` : "")).join("");
}

/**
 * Of the dots on one pixel, one is drawn. A dot under the scale, such as a negative reading, is an arrow at its foot.
 * @type {(dots: number[][], frame: Frame) => string}
 */
function pathOfDots(dots, { x, y, bottom, xAxis }) {
  const places = dots.filter(([at]) => isInView(xAxis.span, at)).map(([at, value]) => [x(at), Math.min(y(value), bottom + 1)]);
  const apart = [...new Map(places.map((place) => [place.map(Math.round).join(), place])).values()];
  const r = apart.length > 150 ? 1.4 : 2.4, ring = `m-${r},0a${r},${r} 0 1 0 ${2 * r},0a${r},${r} 0 1 0 -${2 * r},0`;
  return apart.map(([across, down]) => `M${across.toFixed(1)},${down > bottom + 0.5 ? `${bottom}m-2.5,-4l2.5,4l2.5,-4` : down.toFixed(1) + ring}`).join("");
}

/** @type {(series: Series, frame: Frame) => Element[]} */
function drawSeries({ colour, tint, line = [], dots = [], band = [], measured }, frame) {
  const [first, last] = frame.xAxis.span;
  /** @type {(row: number[]) => string} */
  const place = ([at, value]) => `${frame.x(at).toFixed(1)},${clamp(frame.y(value), -frame.bottom, 2 * frame.bottom).toFixed(1)}`;
  /** @type {(from: number, to: number) => boolean} */
  const isSolid = (from, to) => !measured || measured.some((span) => isWithin([span], from) && isWithin([span], to));
  /** With one more row at each end. @type {(rows: number[][]) => number[][]} */
  const inView = (rows) => rows.filter(([at], k) => (rows[k + 1]?.[0] ?? at) >= first && (rows[k - 1]?.[0] ?? at) <= last);
  const curve = inView(line), edge = inView(band), outline = [...edge, ...edge.map(([at, , high]) => [at, high]).reverse()];
  const paths = { band: pathOf(outline, place, () => true), guess: pathOf(curve, place, (from, to) => !isSolid(from, to)),
                  curve: pathOf(curve, place, isSolid), dots: pathOfDots(dots, frame) };
  return Object.entries(paths).filter(([, d]) => d)
    .map(([kind, d]) => svg("path", { class: `${kind} ${colour}`, d, ...(tint && { color: tint }) }));
}

/** The values that the scale must hold: those in view, and the curves' nearest beyond it. @type {(stops: Stop[], span: Span) => number[]} */
function valuesInView(stops, span) {
  const seen = stops.filter(({ x }) => isInView(span, x)), major = seen.filter(({ minor }) => !minor);
  const curve = stops.filter(({ isSample }) => !isSample), next = curve.findIndex(({ x }) => x > span[1]);
  const around = seen.some(({ isSample }) => !isSample) ? [] : curve.slice(Math.max(next - 1, 0), next + 1);
  const values = [...(major.length ? major : seen), ...around].flatMap(({ ys }) => ys);
  return values.length ? values : stops.flatMap(({ ys }) => ys);
}

/** @type {(plot: Plot, frame: Frame) => Element[]} */
function drawGround({ measured, marks = [], unit = "" }, { x, left, right, top, bottom, xAxis }) {
  const shapes = [], edges = [left, ...(measured?.flat().map((at) => clamp(x(at), left, right)) ?? [left, right]), right];
  for (let k = 0; k < edges.length; k += 2)
    if (edges[k + 1] > edges[k]) shapes.push(svg("path", { class: "unmeasured", d: `M${edges[k]},${top}H${edges[k + 1]}V${bottom}H${edges[k]}` }));
  for (const tick of xAxis.ticks)
    shapes.push(svg("path", { class: "grid", d: `M${x(tick)},${bottom}v4` }),
                svg("text", { class: "x-tick", x: x(tick), y: bottom + 18, "text-anchor": "middle" }, ...tickLabel(tick), unit));
  const shown = marks.filter(([at]) => isInView(xAxis.span, at)), crowded = shown.length > 1 && x(shown[1][0]) - x(shown[0][0]) < 50;
  for (const [k, [at, label]] of shown.entries())
    shapes.push(svg("path", { class: "mark", d: `M${x(at)},${top}V${bottom}` }),
                svg("text", { x: x(at), y: top - 6, dx: crowded ? [-3, 3][k] : 0, "text-anchor": crowded ? ["end", "start"][k] : "middle" }, label));
  return shapes;
}

/** @type {(picture: Element, plot: Plot, zoom: Span | null, size: [number, number]) => Frame} */
function drawPlot(picture, plot, zoom, [width, height]) {
  const right = width - 18, top = 20, bottom = height - 24;
  const yAxis = plot.yAxis(valuesInView(plot.stops, zoom ?? plot.span), Math.min(Math.round((bottom - top) / TICK_SPACING.y), 8), Boolean(zoom));
  const left = 11 + DIGIT_WIDTH * Math.max(5, ...yAxis.ticks.map((tick) => svg("text", {}, ...tickLabel(tick)).textContent.length));
  const xAxis = plot.xAxis(zoom ?? plot.span, clamp(Math.round((right - left) / TICK_SPACING.x), 3, 8));
  /** @type {Frame} */
  const frame = { left, right, top, bottom, xAxis, x: (value) => left + xAxis.share(value) * (right - left),
                  y: (value) => bottom - yAxis.share(value) * (bottom - top), valueAt: (x) => xAxis.at((x - left) / (right - left)) };
  const grid = yAxis.ticks.flatMap((tick) => [
    svg("path", { class: "grid", d: `M${left},${Math.round(frame.y(tick)) + 0.5}H${right}` }),
    svg("text", { class: "y-tick", x: left - 7, y: frame.y(tick) + 4, "text-anchor": "end" }, ...tickLabel(tick))]);

  // The inner picture clips what leaves the scale.
  const box = { x: left - 3, y: top - 3, width: right - left + 6, height: bottom - top + 6 };
  const area = svg("svg", { ...box, viewBox: Object.values(box).join(" ") },
                   ...plot.series.flatMap((one) => drawSeries({ measured: plot.measured, ...one }, frame)));
  picture.setAttribute("viewBox", `0 0 ${width} ${height}`);
  picture.replaceChildren(...drawGround(plot, frame), ...grid, area);
  return frame;
}
