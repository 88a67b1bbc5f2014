// @ts-check
// The charts of f: a lobe for each incidence, and all of them against |beta - beta0|. Rows are as in report/lobe_rows.h.

/**
 * @typedef {{ picture: string, share: number }} Gaps
 * @typedef {{ theta: number, supported: Span[] | null, points: number[][], inPlane: number, curve: number[][],
 *             directions: number[][], lit: number, gaps: Gaps | null }} Lobe
 * @typedef {{ azimuth: number, tolerance: number, lobes: Lobe[] }} Plane
 *
 * How values are shown. `band` is an index into `bands`, the names of those that were read, or -1 for the colour. Only a
 * sample can pull the scale under `darkest`.
 * @typedef {{ floor: number, darkest: number, ofSamples: boolean, bands: string[], averaged: boolean, band: number }} Reading
 */

// The band reaches this many expected errors to each side, as a laboratory's coverage factor k does.
const COVERAGE_FACTOR = 2;

// Beyond it, in degrees, a fit may rise without bound, and does not set the scale.
const LAST_SCALED_VIEW = 85;

// Nearer than this, in beta, a direction is the mirror's own: angles are given to 0.0001 degrees.
const LEAST_BETA = 1e-6;

/** @type {(row: number[]) => number[]} */
const colourOf = (row) => row.slice(1, 4);
/** @type {(point: number[]) => number[]} */
const anglesOf = (point) => point.slice(4, 8);
/** @type {(point: number[]) => number[]} */
const fitAt = (point) => point.slice(8, 11);
/** @type {(point: number[]) => number[]} */
const bandsOf = (point) => point.slice(11);
/** @type {(rgb: number[]) => number} */
const luminance = ([r, g, b]) => 0.2126 * r + 0.7152 * g + 0.0722 * b;

/** The expected error is one of ln(f + floor). @type {(value: number, error: number, floor: number) => number[]} */
const bounds = (value, error, floor) => [-1, 1].map((side) => Math.max((value + floor) * Math.exp(side * COVERAGE_FACTOR * error) - floor, 0));

/** The length of wi + wo, seen from above. @type {(angles: number[]) => number} */
function betaOf(angles) {
  const [thetaI, phiI, thetaO, phiO] = angles.map((angle) => (angle * Math.PI) / 180);
  return Math.hypot(Math.sin(thetaI) + Math.sin(thetaO) * Math.cos(phiO - phiI), Math.sin(thetaO) * Math.sin(phiO - phiI));
}

/** Of a point of a curve. @type {(theta: number, azimuth: number, signed: number) => number[]} */
const anglesInPlane = (theta, azimuth, signed) => [theta, azimuth, Math.abs(signed), signed > 0 ? (azimuth + 180) % 360 : azimuth];

/** @type {(spans: Span[] | null | undefined, angle: number) => string} */
const kindOfFit = (spans, angle) => (!spans || isWithin(spans, angle) ? "fit" : "extrapolated");

/** @type {(lobe: Lobe) => [number, string][]} */
const channelsOfLobe = ({ curve, points }) => channelsOf(curve.concat(points).map(colourOf));

/** Its own direction and value, and the fit's value there. @type {(point: number[], lobe: Lobe, reading: Reading) => string} */
function sampleText(point, lobe, { ofSamples, bands, averaged, band }) {
  const channels = channelsOfLobe(lobe), [thetaI, phiI, thetaO, phiO] = anglesOf(point);
  const aside = (Math.asin(Math.abs(Math.sin((thetaO * Math.PI) / 180) * Math.sin(((phiO - phiI) * Math.PI) / 180))) * 180) / Math.PI;
  const where = [`${ofSamples ? "Sample" : "Source"} at ${exactDegrees(point[0])}`,
                 Math.abs(thetaI - lobe.theta) > 0.001 && `light at ${exactDegrees(thetaI)}`, aside > 0.01 && `${digits(aside, 2)}° off the plane`];
  const converted = bands.length > 1 ? " as sRGB" : "";
  const value = band < 0 ? exactColour(colourOf(point), channels) + converted
                         : `${exactValue(bandsOf(point)[band])} ${averaged ? "as the mean around" : "as read at"} ${bands[band]}`;
  return `${where.filter(Boolean).join(", ")}: ${value}. Fit there: ${exactColour(fitAt(point), channels)}${band < 0 ? "" : converted}.`;
}

/** @type {(row: number[], lobe: Lobe, reading: Reading) => string} */
function fitText(row, lobe, { floor }) {
  const channels = channelsOfLobe(lobe), edges = colourOf(row).map((value) => bounds(value, row[4], floor));
  const [low, high] = [0, 1].map((side) => colourText(edges.map((edge) => edge[side]), channels));
  return `Fit at ${exactDegrees(row[0])}${kindOfFit(lobe.supported, row[0]) === "fit" ? "" : ", extrapolated"}: ` +
         `${exactColour(colourOf(row), channels)}.${isNumber(row[4]) ? ` The true value is likely between ${low} and ${high}.` : ""}`;
}

/** `values` picks what is drawn of a colour. @type {(lobe: Lobe, reading: Reading, values: (rgb: number[]) => number[]) => [Stop[], Stop[]]} */
function stopsOf(lobe, reading, values) {
  /** @type {(rgb: number[]) => number[]} */
  const limited = (rgb) => values(rgb).map((value) => Math.max(value, reading.darkest));
  const measured = reading.ofSamples ? values : limited;
  return [
    lobe.points.map((point) => ({ x: point[0], ys: reading.band < 0 ? measured(colourOf(point)) : [bandsOf(point)[reading.band]],
                                  isSample: true, text: () => sampleText(point, lobe, reading) })),
    lobe.curve.map((row) => ({ x: row[0], ys: limited(colourOf(row)), minor: Math.abs(row[0]) > Math.max(LAST_SCALED_VIEW, lobe.theta),
                               text: () => fitText(row, lobe, reading) })),
  ];
}

/** @type {(lobe: Lobe, reading: Reading) => Chart} */
function lobeChart(lobe, reading) {
  const { theta, curve, points, gaps, supported } = lobe, { band, floor } = reading;
  const channels = channelsOfLobe(lobe), doubted = band < 0 ? curve.filter((row) => isNumber(row[4])) : [];
  const status = !supported || supported.length ? "" : gaps ? ", not measured in this plane" : ", not measured";
  /** @type {Series[]} */
  const series = channels.map(([c, colour]) => ({
    colour: `${colour}${band < 0 ? "" : " faint"}`, line: curve.map((row) => [row[0], row[c + 1]]),
    dots: band < 0 ? points.map((row) => [row[0], row[c + 1]]) : [], band: doubted.map((row) => [row[0], ...bounds(row[c + 1], row[4], floor)]),
  })).reverse();
  if (band >= 0) series.push({ colour: "ink", dots: points.map((point) => [point[0], bandsOf(point)[band]]) });
  const chart = new Chart(`Light at ${degrees(theta)}${status}`, {
    height: 230, onPaper: PAPER.third, span: [-90, 90], unit: "°", xAxis: angleAxis, yAxis: logarithmicAxisFor, series,
    marks: [[-theta, "light"], [theta, "mirror"]], measured: supported ?? undefined,
    stops: stopsOf(lobe, reading, (rgb) => channels.map(([c]) => rgb[c])).flat(),
  });
  chart.classList.toggle("predicted", Boolean(status));
  return chart;
}

/** What lies in the mirror direction itself stands at the left edge. @type {(lobes: Lobe[], reading: Reading) => Chart} */
function betaChart(lobes, reading) {
  const betas = lobes.map(({ points }) => points.map((point) => betaOf(anglesOf(point))));
  const first = Math.min(extentOf(betas.flat().filter((beta) => beta > LEAST_BETA))[0] / 2, 1e-3);
  /** @type {Series[]} */
  const series = [];
  const stops = lobes.flatMap((lobe, k) => {
    const [samples, curve] = stopsOf(lobe, reading, (rgb) => [luminance(rgb)]), tint = tintOf(k, lobes.length);
    /** @type {(signed: number) => number} */
    const betaAt = (signed) => betaOf(anglesInPlane(lobe.theta, 0, signed));
    /** @type {(stop: Stop, beta: number) => Stop} */
    const moved = (stop, beta) => ({ ...stop, x: Math.max(beta, first),
      text: () => `Light at ${degrees(lobe.theta)}, |β − β₀| = ${beta > LEAST_BETA ? exactValue(beta, 4) : 0}. ${stop.text()}` });
    const dots = samples.map((stop, p) => moved(stop, betas[k][p]));
    for (const side of [-1, 1]) {
      const line = lobe.curve.filter(([signed]) => side * (signed - lobe.theta) > 0).map((row) => [betaAt(row[0]), luminance(colourOf(row))]);
      const spans = lobe.supported?.filter((span) => span.some((end) => side * (end - lobe.theta) > 0))
        .map((span) => extentOf(span.map((end) => (side * (end - lobe.theta) > 0 ? betaAt(end) : 0))));
      series.push({ colour: reading.band < 0 ? "" : "faint", tint, line: line.sort(([a], [b]) => a - b), measured: spans });
    }
    series.push({ colour: "", tint, dots: dots.map(({ x, ys }) => [x, ys[0]]) });
    return [...dots, ...curve.filter(({ x }) => betaAt(x) >= first).map((stop) => moved(stop, betaAt(stop.x)))];
  });
  const isGrey = lobes.every((lobe) => channelsOfLobe(lobe).length === 1);
  const shown = reading.band >= 0 ? `f at ${reading.bands[reading.band]}` : isGrey ? "f" : "The luminance of f";
  const chart = new Chart(`${shown} against |β − β₀|`, {
    height: 380, onPaper: PAPER.whole, span: [first, 2], xAxis: logarithmicAxis, yAxis: logarithmicAxisFor, series, stops });
  chart.picture.after(tintKey(lobes.map(({ theta }) => degrees(theta))));
  return chart;
}

/** @type {(planes: Plane[], reading: Reading) => (string | number | null)[][]} */
function lobeRows(planes, { floor, ofSamples }) {
  return planes.flatMap(({ azimuth, lobes }) => lobes.flatMap(({ theta, curve, points, supported }) => [
    ...curve.map((row) => {
      const angles = anglesInPlane(theta, azimuth, row[0]);
      const band = colourOf(row).flatMap((value) => (isNumber(row[4]) ? bounds(value, row[4], floor) : [NaN, NaN]));
      return [kindOfFit(supported, row[0]), ...angles, row[0], ...colourOf(row), ...band, Number(betaOf(angles).toFixed(9))];
    }),
    ...points.map((point) => [ofSamples ? "measured" : "source", ...anglesOf(point), point[0], ...colourOf(point), ...Array(6).fill(null),
                              Number(betaOf(anglesOf(point)).toFixed(9)), ...fitAt(point), ...bandsOf(point)]),
  ]));
}

const LOBE_HEADINGS = ["kind", "theta_i", "phi_i", "theta_o", "phi_o", "signed_angle", "r", "g", "b", "r_low", "r_high", "g_low", "g_high",
                       "b_low", "b_high", "beta", "r_fit", "g_fit", "b_fit"];
