// @ts-check
// Choosing the plane, the incidences and the band that the lobes, the plot against beta and the discs show.

/**
 * @typedef {object} LobeData
 * @property {Plane[]} planes
 * @property {string} source
 * @property {number} floor
 * @property {boolean} mirrored
 * @property {{ nanometres: number[], wavelengths: number }} bands
 * @property {{ incidences: { samples: number }[] }} errors
 * @property {{ anisotropy_axis?: number }} fit
 */

// More than these start with a choice of them: every 5 degrees, and two gaps.
const MOST_LOBES_AT_FIRST = 20;

// An anisotropic material's first two, which are always printed.
const MAIN_PLANES = ["Along", "Across"];

/** At most `most` of the items, with the first and the last. @type {<T>(items: T[], most: number) => T[]} */
function spreadEvenly(items, most) {
  return items.length <= most ? items : wholeNumbers(0, most - 1).map((k) => items[Math.round((k * (items.length - 1)) / (most - 1))]);
}

/** @type {(type: string, name: string, value: number, checked: boolean, text: string) => Element} */
const choice = (type, name, value, checked, text) => html("label", {}, html("input", { type, name, value, ...(checked && { checked: "" }) }), text);

/** @type {(values: number[]) => number} */
const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);

/** What the charts and the file leave out. @type {(data: LobeData) => string} */
function reductionText({ planes, source, errors }) {
  if (source !== "samples") return "";
  const lobes = planes.flatMap((plane) => plane.lobes), total = sumOf(errors.incidences.map(({ samples }) => samples));
  const inPlane = sumOf(lobes.map((lobe) => lobe.inPlane)), kept = sumOf(lobes.map(({ points }) => points.length));
  const where = inPlane >= total ? `All ${count(total)} samples lie on these curves.`
    : `${count(inPlane)} of the ${count(total)} samples lie on these curves. The others are not drawn here, nor saved.`;
  return kept === inPlane ? where
    : `${where} Of those, the page and the CSV keep ${count(kept)}: the darkest and the brightest of each run of neighbours.`;
}

/** @type {(data: LobeData) => Reading} */
function readingOf({ planes, source, floor, bands }) {
  const ofSamples = source === "samples";
  const values = ofSamples ? planes.flatMap(({ lobes }) => lobes.flatMap(({ points }) => points.map((point) => point[2]))) : [];
  return { floor, ofSamples, darkest: Math.min(floor / 10, extentOf(values.filter((value) => value > 0))[0]), band: -1,
           bands: bands.nanometres.map(wavelengthText), averaged: areAveraged(bands) };
}

/** @type {(data: LobeData, reading: Reading, thetas: number[]) => void} */
function fillLobeChoices({ planes, source, fit }, reading, thetas) {
  const first = spreadEvenly(thetas, MOST_LOBES_AT_FIRST);
  byId("scans").append(...thetas.map((theta) => choice("checkbox", "scan", theta, first.includes(theta), degrees(theta))));
  byId("planes").append(...planes.map((plane, k) => choice("radio", "plane", k, !k, planeName(plane, k))));
  byId("planes").hidden = planes.length < 2;
  byId("band").append(...reading.bands.map((name, k) => html("option", { value: k }, reading.averaged ? `Mean around ${name}` : `${name}, as read`)));
  byId("band").parentElement.hidden = reading.bands.length < 2;
  byId("lobes-tolerance").textContent = degrees(Math.max(...planes.map(({ tolerance }) => tolerance)));
  if (planes.length > 1)
    byId("planes-note").textContent = `The light's first two azimuths are ${source === "samples" ? "the measured ones nearest to lying " : ""}` +
      `along and across the ${isNumber(fit.anisotropy_axis) ? "axis of anisotropy" : "tangent"}.`;
}

/** @type {(plane: Plane, k: number) => string} */
const planeName = ({ azimuth }, k) => [MAIN_PLANES[k], degrees(azimuth)].filter(Boolean).join(", ");

/** @type {(data: LobeData) => void} */
function showLobes(data) {
  const { planes, mirrored } = data, form = byId("lobe-choices"), reading = readingOf(data);
  const thetas = [...new Set(planes.flatMap(({ lobes }) => lobes.map(({ theta }) => theta)))].sort((a, b) => a - b);
  fillLobeChoices(data, reading, thetas);

  // A chart keeps its zoom while other incidences come and go.
  /** @type {Map<Lobe, Chart>} */
  const charts = new Map();
  /** @type {(lobe: Lobe) => Chart} */
  const chartOf = (lobe) => charts.get(lobe) ?? /** @type {Chart} */ (charts.set(lobe, lobeChart(lobe, reading)).get(lobe));

  const show = () => {
    const choices = new FormData(form), chosen = choices.getAll("scan").map(Number), current = Number(choices.get("plane"));
    if (reading.band !== Number(choices.get("band"))) charts.clear();
    reading.band = Number(choices.get("band"));
    /** @type {(id: string, layout: string, draw: (lobes: Lobe[]) => Element[]) => void} */
    const fillPlanes = (id, layout, draw) => byId(id).replaceChildren(...planes.flatMap((plane, k) => {
      const figures = k === current || k < MAIN_PLANES.length ? draw(plane.lobes.filter(({ theta }) => chosen.includes(theta))) : [];
      const heading = planes.length > 1 ? html("h3", { class: "on-paper" }, planeName(plane, k)) : null;
      return figures.length ? [html("div", { class: k === current ? "plane" : "plane on-paper" }, heading, html("div", { class: layout }, ...figures))] : [];
    }));
    fillPlanes("lobes", "charts", (lobes) => lobes.map(chartOf));
    fillPlanes("beta", "", (lobes) => {
      const measured = lobes.filter(({ points }) => points.length);
      return lobes.length ? [betaChart(measured.length ? measured : lobes, reading)] : [];
    });
    fillPlanes("coverage", "discs", (lobes) => lobes.flatMap((lobe) => (lobe.gaps && (lobe.lit || (!reading.ofSamples && lobe.gaps.share))
      ? [coverageDisc(lobe, lobe.gaps, mirrored)] : [])));
    byId("coverage-key").hidden = byId("coverage-legend").hidden = !byId("coverage").childElementCount;
    byId("lobes-values").textContent = reading.bands.length < 2 ? "" : reading.band < 0 ? ", and converted to sRGB"
      : `, ${reading.averaged ? "as the mean around" : "as read at"} ${reading.bands[reading.band]}, over the fit's sRGB`;
    byId("lobes-note").textContent = [chosen.length < thetas.length ? `${chosen.length} of ${thetas.length} incidences are shown; the CSV has all.` : "",
                                      reductionText(data), averagingText(data.bands)].join(" ").trim();
  };
  form.onchange = show;
  for (const button of form.querySelectorAll("button"))
    button.onclick = () => {
      for (const box of byId("scans").querySelectorAll("input")) box.checked = button.value === "all";
      show();
    };
  show();
  for (const id of ["lobes-save", "beta-save"])
    byId(id).append(csvButton("lobes", [...LOBE_HEADINGS, ...bandHeadings(data.bands)], () => lobeRows(planes, reading)));
}
