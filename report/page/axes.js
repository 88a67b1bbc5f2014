// @ts-check
// The axes of a chart.

/** @typedef {[number, number]} Span */
/** @typedef {{ span: Span, ticks: number[], share: (value: number) => number, at: (share: number) => number }} Axis */

// More would flatten the curves. A mirror's scan spans about twelve.
const MOST_DECADES = 16;

/** @type {(values: number[]) => Span} */
const extentOf = (values) => values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);

/** @type {(from: number, to: number) => number[]} */
const wholeNumbers = (from, to) => Array.from({ length: Math.max(0, to - from + 1) }, (_, k) => from + k);

/** The least round step that cuts `length` into at most `most` parts. @type {(length: number, most: number) => number} */
function roundStep(length, most) {
  const decade = 10 ** Math.floor(Math.log10(length / most));
  return decade * ([1, 2, 2.5, 5].find((factor) => most * decade * factor >= length) ?? 10);
}

/** @type {(span: Span, step: number) => number[]} */
const multiplesIn = ([low, high], step) => wholeNumbers(Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)).map((k) => k * step + 0);

/** @type {(span: Span, most: number) => Axis} */
function linearAxis(span, most) {
  const [low, high] = span;
  return { span, ticks: multiplesIn(span, roundStep(high - low, most)),
           share: (value) => (value - low) / (high - low), at: (share) => low + share * (high - low) };
}

/** In degrees, where 15 and 30 are round. @type {(span: Span, most: number) => Axis} */
function angleAxis(span, most) {
  const axis = linearAxis(span, most), length = span[1] - span[0];
  return length < 90 ? axis : { ...axis, ticks: multiplesIn(span, [15, 30].find((step) => length / step <= most + 1) ?? 45) };
}

/** What is not positive lies infinitely far down. @type {(span: Span, most: number) => Axis} */
function logarithmicAxis(span, most) {
  const [low, high] = span.map(Math.log10);
  const decades = multiplesIn([low, high], Math.ceil((high - low) / most)).map((power) => 10 ** power);
  const finer = wholeNumbers(Math.floor(low), Math.ceil(high)).flatMap((power) => [1, 2, 5].map((factor) => factor * 10 ** power))
    .filter((tick) => tick >= span[0] * (1 - 1e-9) && tick <= span[1] * (1 + 1e-9));
  return { span, ticks: finer.length > Math.max(most + 1, 6) ? decades : finer.length > 2 ? finer : linearAxis(span, most).ticks,
           share: (value) => (Math.log10(Math.max(value, 0)) - low) / (high - low), at: (share) => 10 ** (low + share * (high - low)) };
}

/** @type {(values: number[], most: number, zoomed: boolean) => Axis} */
function linearAxisFor(values, most, zoomed) {
  const [least, greatest] = extentOf(values), top = Math.max(greatest, 1e-12), margin = 0.04 * top;
  const span = [Math.min(least, zoomed ? Math.max(least - margin, 0) : 0), top + margin], step = roundStep(span[1] - span[0], most - 1);
  return linearAxis([step * Math.floor(span[0] / step), step * Math.ceil(span[1] / step)], most + 1);
}

/** Between round values; in a zoomed chart, no more than the values need. @type {(values: number[], most: number, zoomed: boolean) => Axis} */
function logarithmicAxisFor(values, most, zoomed) {
  const positive = values.filter((value) => value > 0);
  const [least, high] = extentOf(positive.length ? positive : [1e-3]).map(Math.log10), low = Math.max(least, high - MOST_DECADES);
  const margin = 0.02 + 0.04 * (high - low);
  return logarithmicAxis(zoomed ? [10 ** (low - margin), 10 ** (high + margin)]
                                : [1 / roundStep(10 ** -low, 1), roundStep(10 ** (high + 0.02), 1)], most);
}

/** @type {(value: number) => (string | Element)[]} */
function tickLabel(value) {
  const [mantissa, power] = value.toExponential(4).split("e").map(Number);
  if (power >= (mantissa === 1 ? -3 : -4) && power <= 3) return [digits(value, 6)];
  return [mantissa === 1 ? "10" : `${digits(mantissa, 4)}·10`, svg("tspan", { dy: -4, "font-size": 9 }, digits(power, 3))];
}
