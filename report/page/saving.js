// @ts-check
// Buttons that save a file, which is made when it is asked for.

/** @type {(label: string, ending: string, type: string, makeText: () => string) => Element} */
function saveButton(label, ending, type, makeText) {
  const stem = document.querySelector("h1")?.textContent?.replace(/\.\w+$/, "").match(/[\p{L}\p{N}]+/gu)?.join("_").slice(0, 60);
  let address = "";
  const onclick = () => {
    URL.revokeObjectURL(address);
    address = URL.createObjectURL(new Blob([makeText()], { type }));
    html("a", { download: `${stem ?? "material"}-${ending}`, href: address }).click();
  };
  return Object.assign(html("button", { type: "button", class: "save" }, label), { onclick });
}

/**
 * The cells are numbers and our own words, never a user's text, so none needs quoting.
 * @type {(name: string, headings: string[], makeRows: () => (string | number | null)[][]) => Element}
 */
function csvButton(name, headings, makeRows) {
  /** @type {(value: string | number | null) => string} */
  const cell = (value) => (typeof value === "string" ? value : value !== null && isNumber(value) ? String(Number(value.toPrecision(6))) : "");
  return saveButton("Save as CSV", `${name}.csv`, "text/csv",
                    () => [headings, ...makeRows()].map((row) => `${headings.map((_, k) => cell(row[k])).join(",")}\r\n`).join(""));
}
