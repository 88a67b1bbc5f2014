// The sections with curves by incidence: errors and albedo. Each gets the page's data.

const BY_INCIDENCE = { height: 230, onPaper: PAPER.half, span: [0, 90], unit: "°", xAxis: angleAxis, yAxis: linearAxisFor };

// An albedo counts as measured where the data cover this share of the reflected light.
const LEAST_COVERED = 2 / 3;

const MOST_SPECTRA = 6, MOST_BANDS_LISTED = 8;

// Indices into [red, green, blue], and their classes. A grey material gets one curve.
/** @type {(colours: number[][]) => [number, string][]} */
function channelsOf(colours) {
  const grey = colours.every(([r, g, b]) => Math.abs(r - g) + Math.abs(b - g) <= 0.004 * Math.abs(g) + 1e-6);
  return grey ? [[1, "grey"]] : [[0, "red"], [1, "green"], [2, "blue"]];
}

const colourText = (rgb, channels) => channels.map(([c]) => threeDigits(rgb[c])).join(" / ");
const exactColour = (rgb, channels) => channels.map(([c]) => exactValue(rgb[c])).join(" / ");

const areAveraged = ({ nanometres, wavelengths }) => wavelengths > nanometres.length;
const bandHeadings = (bands) => bands.nanometres.map((wavelength) => `${areAveraged(bands) ? "mean_" : ""}${wavelength}nm`);
const averagingText = (bands) => (!areAveraged(bands) ? ""
  : `The file's ${count(bands.wavelengths)} wavelengths are averaged into ${bands.nanometres.length} bands, each the mean of its neighbours.`);

// From the least to the greatest measured incidence. Undefined if that is all of them, or not known.
function incidenceSpans({ errors: { incidences } }) {
  return incidences.length ? [[incidences[0].least, incidences.at(-1).most]] : undefined;
}

function showErrorsByIncidence(data) {
  const { curve, incidences } = data.errors, ofSamples = data.source !== "function";
  const leftOut = listOf(data.fit.left_out_incidences).map((fold) => [fold?.theta_i, fold?.log_rms]).filter((row) => row.every(isNumber));
  const residuals = incidences.map(({ theta, residual }) => [theta, residual]);
  const expected = incidences.map(({ theta, expected }) => [theta, expected]).filter(([, error]) => isNumber(error));
  const line = [...new Map([...curve, ...expected])].sort(([a], [b]) => a - b);
  const all = [...line, ...residuals, ...leftOut];
  byId("by-incidence").hidden = !all.length;
  if (!all.length) return;
  byId("left-out-key").hidden = !leftOut.length;
  const textAt = ({ theta, residual, left_out: withheld, expected }) => `Light at ${exactDegrees(theta)}: ` +
    [[residual, "at the samples"], [withheld, "left out"], [expected, "expected"]].filter(([error]) => isNumber(error))
      .map(([error, kind]) => `${errorText(error)} ${kind}`).join(", ") + ".";
  byId("incidences").append(new Chart("log-RMS by the angle of the light", {
    ...BY_INCIDENCE, measured: incidenceSpans(data),
    series: [{ colour: "ink", line, dots: residuals }, { colour: "left-out", dots: leftOut }],
    stops: [
      ...incidences.map((at) => ({ x: at.theta, ys: [at.residual], isSample: true, text: () => textAt(at) })),
      ...leftOut.map(([theta, error]) => ({ x: theta, ys: [error], isSample: true,
        text: () => textAt({ ...incidences.find((at) => Math.abs(at.theta - theta) < 0.05), theta, left_out: error }) })),
      ...line.map(([theta, error]) => ({ x: theta, ys: [error],
        text: () => `Light at ${exactDegrees(theta)}: ${errorText(error)} ${ofSamples ? "expected" : "against the source"}.` })),
    ],
  }));
  if (incidences.length)
    byId("incidences").append(table(["Light", "Samples", "At the samples", "Left out", "Expected"], incidences.map((at) => [
      at.most - at.least < 0.1 ? degrees(at.theta) : `${degrees(at.least)}–${degrees(at.most)}`,
      count(at.samples), errorText(at.residual), errorText(at.left_out), errorText(at.expected)])));
  const named = (kind, rows) => rows.map((row) => [kind, ...row]);
  byId("incidences-save").append(csvButton("errors", ["kind", "theta_i", "log_rms"], () => [
    ...named(ofSamples ? "expected" : "against_source", line), ...named("at_samples", residuals), ...named("left_out", leftOut)]));
}

const isMeasured = ({ covered }) => covered >= LEAST_COVERED;

function showSpectra(rows, bands) {
  const { nanometres } = bands, chosen = spreadEvenly(rows, MOST_SPECTRA), margin = 0.03 * (nanometres.at(-1) - nanometres[0]);
  const chart = new Chart("By wavelength, in nm", {
    height: 250, onPaper: PAPER.half, span: [nanometres[0] - margin, nanometres.at(-1) + margin], xAxis: linearAxis, yAxis: linearAxisFor,
    series: chosen.map((row, k) => {
      const line = row.bands.map((value, b) => [nanometres[b], value]);
      return { colour: "", tint: tintOf(k, chosen.length), line, ...(isMeasured(row) ? { dots: line } : { measured: [] }) };
    }),
    stops: chosen.flatMap((row) => row.bands.map((value, b) => ({ x: nanometres[b], ys: [value], isSample: true,
      text: () => `Light at ${exactDegrees(row.theta)}, ${areAveraged(bands) ? "mean around" : "at"} ${wavelengthText(nanometres[b])}: ` +
                  `${threeDigits(value)} ${isMeasured(row) ? "measured" : "estimated"}. Fit: ${colourText(row.fit, channelsOf([row.fit]))} as sRGB.` }))),
  });
  chart.picture.after(tintKey(chosen.map(({ theta }) => degrees(theta))));
  byId("by-band").hidden = false;
  byId("bands").append(chart);
  byId("bands-reduced").textContent = [averagingText(bands),
    chosen.length < rows.length ? `${chosen.length} of ${rows.length} incidences are drawn; the CSV has all.` : ""].join(" ").trim();
  if (nanometres.length <= MOST_BANDS_LISTED && rows.some(isMeasured))
    byId("bands").append(table(["Light", ...nanometres.map(wavelengthText)],
                               rows.filter(isMeasured).map(({ theta, bands }) => [degrees(theta), ...bands.map(threeDigits)])));
  byId("bands-note").hidden = chosen.every(isMeasured);
}

function showStatedTotals(totals) {
  const rows = listOf(totals).filter((total) => isNumber(total?.theta_i)), text = (value) => (isNumber(value) ? threeDigits(value) : null);
  byId("stated").hidden = !rows.length;
  byId("totals").append(table(["Light", "Stated in the file", "Integrated from its values", "Fit"],
                              rows.map((row) => [degrees(row.theta_i), ...[row.stated, row.integrated, row.fitted].map(text)])));
}

function showAlbedo(data) {
  const { nanometres } = data.bands;
  const rows = [...new Map(data.albedo.rows.map((row) => [row.theta, row])).values()].sort((a, b) => a.theta - b.theta);
  const sampled = data.source === "samples" ? rows.filter(({ source }) => source) : [], measured = rows.filter(isMeasured);
  const colours = [...rows.map(({ fit }) => fit), ...measured.map(({ source }) => source)], channels = channelsOf(colours);
  const spans = data.source === "absent" ? undefined : measured.length ? [[measured[0].theta, measured.at(-1).theta]] : [];
  if (data.source === "function" && isMeasured(rows.at(-1))) spans[0][1] = 90;
  const text = (rgb) => colourText(rgb, channels), converted = nanometres.length > 1 ? ", as sRGB" : "";
  byId("albedo").append(new Chart("By the angle of the light", {
    ...BY_INCIDENCE, measured: spans,
    series: channels.map(([c, colour]) => ({
      colour, line: rows.map(({ theta, fit }) => [theta, fit[c]]), dots: measured.map(({ theta, source }) => [theta, source[c]]),
    })).reverse(),
    stops: [
      ...measured.map(({ theta, source, fit }) => ({ x: theta, ys: channels.map(([c]) => source[c]), isSample: true,
        text: () => `${sampled.length ? "Measured" : "Source"} at ${exactDegrees(theta)}${converted}: ${text(source)}. Fit there: ${text(fit)}.` })),
      ...rows.map(({ theta, fit }) => ({ x: theta, ys: channels.map(([c]) => fit[c]), text: () => `Fit at ${exactDegrees(theta)}: ${text(fit)}.` })),
    ],
  }));
  if (sampled.length)
    byId("albedo").append(table(["Light", "Fit", nanometres.length === 1 ? `Measured, at ${wavelengthText(nanometres[0])}` : `Measured${converted}`, "Covered"],
      sampled.map((row) => [degrees(row.theta), text(row.fit), isMeasured(row) ? text(row.source) : null, row.inPlane ? "one plane" : percent(row.covered)])));
  byId("albedo-note").textContent = [
    sampled.some(({ inPlane }) => inPlane) ? "A scan in one plane does not measure an albedo: how wide the highlight is across that plane is assumed." : "",
    sampled.some((row) => isMeasured(row) && luminance(row.source) > 1)
      ? "A measured albedo above 1 means that the values are too high, or that the samples miss the highlight's shape." : "",
  ].join(" ").trim();
  if (nanometres.length > 1) showSpectra(sampled, data.bands);
  showStatedTotals(data.fit.source?.stated_tis);

  const kindOf = (row) => (!isMeasured(row) ? "estimated" : data.source === "samples" ? "measured" : "source");
  const headings = ["kind", "theta_i", "covered", "r", "g", "b", ...bandHeadings(data.bands)];
  const lines = [...rows.map(({ theta, fit }) => [kindOfFit(spans, theta), theta, null, ...fit]),
                 ...rows.filter(({ source }) => source).map((row) => [kindOf(row), row.theta, row.covered, ...row.source, ...row.bands])];
  for (const id of ["albedo-save", "bands-save"]) byId(id).append(csvButton("albedo", headings, () => lines));
}
