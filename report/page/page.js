// Fills the page from its data. `fit` is the material's own record, which may lack any field.

const data = JSON.parse(byId("data").textContent);
const { fit, pictures } = data;
const hasSource = data.source !== "absent";
const textOf = (value) => (typeof value === "string" ? value : null);
const wavelength = isNumber(fit.wavelength) ? wavelengthText(fit.wavelength) : null;
const axis = !data.isotropic && isNumber(fit.anisotropy_axis) ? fit.anisotropy_axis : null;

// Of a function, the error is known and not just expected. Only a function has a sphere to compare.
const wasSampled = hasSource ? data.source === "samples" : !isNumber(fit.sphere_psnr);

const COORDINATES = {
  x: "direction, along the tangent",
  y: "direction, across it",
  radius: "angle from the normal",
  bearing: "bearing from the tangent",
  hx: "half vector, along the tangent",
  hy: "half vector, across it",
  along: "half vector, along the tangent",
  across: "half vector, across it",
  half: "half angle",
  difference: "difference angle",
  low: "the lower direction",
  high: "the higher direction",
  azimuth: "azimuth of the pair",
  orbit: "azimuth about the mirror direction",
};

const SKIP_REASONS = {
  horizon: "at or under the horizon",
  padding: "of padding",
  invalid: "marked invalid",
  unweighted: "with no weight",
};

const EXPLANATIONS = {
  lobes: "As the lobes of a rough surface.",
  beta: "As a polished surface, whose scatter depends on |β − β₀|.",
  half: "As a polished surface, whose scatter depends on the half angle.",
  phase: "As a retroreflector, whose peak depends on the angle between light and detector.",
};

const OBJECTIONS = {
  reciprocity: "breaking reciprocity",
  far_below: "lying far below their neighbours",
  far_above: "lying far above their neighbours",
  false_colour: "false colour",
};

function showHeading() {
  const title = document.querySelector("h1"), name = title.textContent;
  title.classList.toggle("long", name.length > 36);
  title.firstChild.replaceChildren(...name.split(/([_,:])/).flatMap((part, k) => (k % 2 ? [part, html("wbr")] : [part])));
  byId("icon").href = pictures.spheres.fit;
  const isNew = (credit) => textOf(credit) && !textOf(fit.source.description)?.includes(credit);
  byId("credits").textContent = [fit.source?.instrument, fit.source?.date].filter(isNew).join(" · ");
  const symmetry = data.isotropic ? "isotropic" : axis === null ? "anisotropic" : `anisotropic, axis at ${degrees(axis)}`;
  const tags = [fit.source?.format, wavelength, symmetry, `${pictures.maps.length} map${pictures.maps.length > 1 ? "s" : ""}`];
  byId("tags").append(...tags.filter(Boolean).map((tag) => html("li", {}, tag)));
  const expected = fit.expected_log_rms;
  addFacts(byId("figures"), [
    isNumber(expected) ? ["Expected log-RMS", errorText(expected)] : ["log-RMS error", errorText(fit.log_rms)],
    isNumber(fit.sphere_psnr) ? ["Sphere PSNR", fit.sphere_psnr.toFixed(1), html("small", {}, "dB")] : ["Samples", count(fit.samples_used)],
    ["Size", digits(data.bytes / 1000, 3), html("small", {}, "kB")],
  ]);
  if (isNumber(expected))
    byId("verdict").textContent = `Expect a typical value of the fit to be ${offBy(expected)}` +
      (wasSampled ? ", counting the directions that were not measured." : ", compared with its source.");
  for (const notice of [data.remark, ...listOf(fit.warnings)].filter(Boolean).map(String))
    byId("notices").append(html("p", { class: "notice" }, notice[0].toUpperCase() + notice.slice(1)));
}

function showView() {
  const parts = { canvas: byId("view"), lamp: byId("lamp"), form: byId("controls"), scene: byId("scene") };
  byId("shader").textContent = data.shader.text;
  parts.form.append(saveButton("Save scene", "scene.json", "application/json", () => `${parts.scene.textContent}\n`));
  if (startView(parts, data.shader, pictures)) return;
  parts.canvas.parentNode.replaceChildren(html("img", { src: pictures.spheres.fit, alt: "The fit on a sphere" }));
  parts.form.replaceChildren("The live view needs WebGL 2, which this browser does not offer.");
  parts.scene.parentNode.hidden = true;
}

function colourScale(colours, from, to, more) {
  const bar = html("i", { style: `background: linear-gradient(90deg, ${colours.map((rgb) => `rgb(${rgb})`)})` });
  return html("p", { class: "scale" }, html("span", {}, from), bar, html("span", {}, to), more ? html("span", {}, more) : null);
}

function showPanels(node, panels, frame) {
  for (const [key, title] of Object.entries({ source: "Source", fit: "Fit", difference: "Difference", doubt: "Expected error" }))
    if (panels[key])
      node.append(html("figure", {}, frame(html("img", { src: panels[key], alt: title, class: key })), html("figcaption", {}, title)));
  const amount = panels.range < 2 ? percent(panels.range - 1) : `${panels.range}×`;
  if (panels.doubt) node.append(colourScale(pictures.doubtColours, "no error", "a factor of 2 or more"));
  if (panels.difference)
    node.append(colourScale(pictures.colours, `${amount} too dark`, `${amount} too bright`, panels.gaps && "Hatched: not measured"));
}

// theta_h runs across as a square.
function sliceFrame(picture) {
  const across = (share, ...label) => html("span", { class: "across", style: `left: ${100 * share}%` }, ...label);
  const up = (share, ...label) => html("span", { class: "up", style: `bottom: ${100 * share}%` }, ...label);
  return html("div", { class: "slice" }, picture, across(0.03, "0°"), across(1 / 3, "10°"), across(2 / 3, "θ", html("sub", {}, "h")),
              across(0.95, "90°"), up(0.04, "0°"), up(0.5, "θ", html("sub", {}, "d")), up(0.96, "90°"));
}

// `steps` are [label, whether the value is at least that good], from the best.
function errorFigure(title, value, steps, meaning) {
  const here = steps.findIndex(([, reached]) => reached);
  const gauge = steps.map(([label], k) => html("span", k === here ? { class: "here" } : {}, label));
  return html("div", { class: "error" }, html("h3", {}, title), html("strong", {}, ...value),
              steps.length ? html("div", { class: "gauge" }, ...gauge) : null, html("p", {}, meaning));
}

const errorSteps = (error) => [["under 0.05", error < 0.05], ["0.05–0.15", error < 0.15], ["0.15–0.3", error < 0.3], ["over 0.3", true]];

function showErrors() {
  const { expected_log_rms: expected, log_rms: error, sphere_psnr: psnr } = fit;
  for (const node of document.querySelectorAll(".floor")) node.textContent = exactValue(data.floor, 3);
  const figures = byId("errors"), isForecast = isNumber(expected) && wasSampled;
  if (isForecast)
    figures.append(errorFigure("Expected log-RMS", [errorText(expected)], errorSteps(expected),
      `Against the true material, over all directions of light and view, measured or not, a value is typically ${offBy(expected)}. ` +
      "This is the figure to quote. It is itself an estimate, and can be off by a factor of 2."));
  if (!isNumber(error)) figures.append(errorFigure("log-RMS", ["–"], [], "The material does not record it."));
  else if (wasSampled)
    figures.append(errorFigure("log-RMS where measured", [errorText(error)], errorSteps(error),
      `A sample that the fit was not given is typically ${offBy(error)}. This includes the instrument's noise, and says ` +
      "nothing of directions far from the samples."));
  else
    figures.append(errorFigure("log-RMS", [errorText(error)], errorSteps(error),
      `A value of the fit is typically ${offBy(error)}, on directions that it did not see. The source gives a value ` +
      `${fit.unmeasured > 0 ? "in most directions, and this is also the error to expect in those" : "everywhere, so this is also the error to expect"}.`));
  if (isNumber(psnr))
    figures.append(errorFigure("Sphere PSNR", [psnr.toFixed(1), html("small", {}, "dB")],
      [["over 50", psnr > 50], ["50–40", psnr > 40], ["40–30", psnr > 30], ["under 30", true]],
      `On a sphere under four lights, a pixel is typically ${digits(255 * 10 ** (-psnr / 20), 2)} of 255 levels off. ` +
      "Over 50 dB, fit and source look the same; under 30 dB, the difference is plain."));
}

function reciprocityText() {
  const error = data.reciprocity;
  if (!hasSource) return null;
  if (!isNumber(error) && data.source === "function") return "Not known: the file is read with one value for both orders of light and detector.";
  if (!isNumber(error)) return "Not known: no geometry was measured again with light and detector swapped.";
  if (error < 5e-5) return "None: swapping light and detector changes no value.";
  return `${errorText(error)} log-RMS. With light and detector swapped, a value of the source is typically ${offBy(error)}, ` +
         "where a real surface gives the same. The fit has one value for both.";
}

function negativesText() {
  const negative = fit.values_negative, converted = Math.min(fit.source?.negative_by_conversion, negative);
  if (!(negative > 0)) return null;
  const cause = "from the conversion to sRGB: no reading there is negative, but the colour is purer than sRGB can show";
  return `${count(negative)}${!(converted > 0) ? "" : converted === negative ? `, all ${cause}` : `, of which ${count(converted)} come ${cause}`}. ` +
         "The errors count them as 0.";
}

function showMeasurement() {
  const reasons = Object.entries(fit.source?.skipped ?? {}).filter(([, number]) => number)
    .map(([reason, number]) => `${count(number)} ${SKIP_REASONS[reason] ?? reason}`);
  const stated = (value) => textOf(value) ?? (data.source === "samples" ? "Not stated in the file" : null);
  addFacts(byId("counts"), [
    ["Instrument", stated(fit.source?.instrument)],
    ["Date", stated(fit.source?.date)],
    ["Wavelength", wavelength],
    ["Samples used", count(fit.samples_used)],
    ["Overruled", listOf(fit.overruled).filter((one) => isNumber(one?.readings))
      .map(({ reason, readings }) => `${count(readings)} for ${OBJECTIONS[reason] ?? reason}`).join(", ")],
    ["Skipped", count(fit.samples_skipped || null), reasons.length ? ` (${reasons.join(", ")})` : null],
    ["In gaps", fit.unmeasured > 0 ? `${percent(fit.unmeasured)} of all pairs of directions are far from any data.` : null],
    ["Reciprocity error", reciprocityText()],
    ["Anisotropy", axis === null ? null : axisDial(axis),
     `The axis is at ${degrees(axis ?? 0)} from the tangent x, counterclockwise from above. The highlight is narrowest along it, as along brush marks.`],
    ["Values of zero", count(fit.values_zero || null)],
    ["Negative values", negativesText()],
    ["Cosine", fit.source?.cosine],
    ...listOf(fit.source?.notes).map((note) => ["Note", note]),
  ]);
}

function showMaps() {
  const isSum = pictures.maps.some(({ product }) => product);
  const terms = isSum ? ["the first product", "the second"] : ["the product of these"];
  if (data.offset.some(Boolean)) terms.splice(1, 0, "an offset");
  byId("formula").textContent = terms.join(", plus ");
  for (const [k, { name, product, axes, span, picture }] of pictures.maps.entries()) {
    if (isSum && product !== pictures.maps[k - 1]?.product)
      byId("maps").append(html("h3", { class: "product" }, product ? "Second product, which is added" : "First product"));
    const range = span < Math.log(1e5) ? `${digits(Math.exp(span), 2)} : 1` : `${Math.round(span / Math.LN10)} decades`;
    const meanings = axes.map((axis, k) => html("p", {}, `${"→↑"[k]} ${COORDINATES[axis.name] ?? axis.name}`));
    byId("maps").append(html("figure", {}, html("img", { src: picture, alt: `The map ${name}` }), html("h3", {}, name),
                             html("p", {}, `${axes.map((axis) => axis.size).join(" × ")} texels, ${range}`), ...meanings));
  }
}

function showFacts() {
  addFacts(byId("facts"), [
    ["Layout", fit.layout],
    ["Factors", fit.factors && html("code", {}, ...String(fit.factors).match(/[^,]*,?/g).map((part) => html("span", {}, part)))],
    ["Gaps were filled", fit.completed === false ? null : (EXPLANATIONS[fit.explanation] ?? textOf(fit.explanation))],
    ["Floor", `${exactValue(data.floor, 3)}/sr. Differences far below it count for nothing, in the fit and in its errors.`],
    ["Size", `${count(data.bytes)} bytes`],
    ["Offset", data.offset.map((value) => digits(value, 4)).join(" / ")],
    ["Smoothness", isNumber(fit.smoothness) ? digits(fit.smoothness, 3) : null],
  ]);
}

document.body.classList.add(`source-${data.source}`);
showHeading();
showView();
showErrors();
showErrorsByIncidence(data);
showLobes(data);
showAlbedo(data);
showMeasurement();
showPanels(byId("spheres"), pictures.spheres, (picture) => picture);
byId("spheres-note").textContent = [
  pictures.spheres.difference ? "The difference is the ratio of fit to source, in the worst channel." : "",
  pictures.spheres.doubt ? "The source is not drawn, since almost none of these directions was measured."
    : data.source === "samples" ? "The source is interpolated between its samples, so it has errors of its own." : "",
  pictures.exposure ? `Brightened by ${pictures.exposure} stop${pictures.exposure > 1 ? "s" : ""}.` : "",
].join(" ");
showPanels(byId("slices"), pictures.slices, sliceFrame);
showMaps();
showFacts();
