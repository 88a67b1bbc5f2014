// Making elements and wording numbers. Text only ever enters the page as text nodes.

/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);
const isNumber = Number.isFinite;
const listOf = (value) => (Array.isArray(value) ? value : []);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter((child) => child !== null));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

// Rows without a value are left out.
function addFacts(list, rows) {
  for (const [term, ...value] of rows)
    if (value[0] !== null && value[0] !== undefined && value[0] !== "")
      list.append(html("div", {}, html("dt", {}, term), html("dd", {}, ...value)));
}

function table(headings, rows) {
  const line = (tag, cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, cell ?? "–")));
  return html("div", { class: "table" }, html("table", {}, html("thead", {}, line("th", headings)),
                                              html("tbody", {}, ...rows.map((cells) => line("td", cells)))));
}

const digits = (value, most) => value.toLocaleString("en", { maximumSignificantDigits: most }).replace("-", "−");
const threeDigits = (value) => (Math.abs(value) < 1000 ? (value && Math.abs(value) < 1e-4 ? value.toExponential(2) : value.toPrecision(3)).replaceAll("-", "−") : digits(value, 3));
const degrees = (angle) => `${digits(Math.round(angle * 10) / 10 + 0, 4)}°`;
const exactDegrees = (angle) => `${digits(angle + 0, 6)}°`;
const exactValue = (value, most = 6) => (value && Math.abs(value) < 1e-4 ? Number(value.toPrecision(most)).toExponential().replaceAll("-", "−") : digits(value, most));
const wavelengthText = (nanometres) => `${Number(nanometres.toPrecision(5))} nm`;
const count = (value) => (isNumber(value) ? value.toLocaleString("en") : null);
const percent = (share) => `${digits(100 * share, 2)}%`;
const errorText = (error) => (!isNumber(error) ? null : error < 0.01 ? error.toFixed(4) : error.toPrecision(2));

// What a log-RMS means for one value.
const offBy = (error) => (error < 0.3 ? `${percent(Math.expm1(error))} off` : `off by a factor of ${digits(Math.exp(error), 2)}`);
