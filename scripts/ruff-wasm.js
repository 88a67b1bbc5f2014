// usage: node scripts/ruff-wasm.js check|fix FILE...
// Ruff's linter and formatter from its WebAssembly build, for machines without a ruff program.
"use strict";
const fs = require("fs");
const { Workspace, PositionEncoding } = require("@astral-sh/ruff-wasm-nodejs");

function readSettings() {
  const settings = { lint: {} };
  for (const [, lint, key, value] of fs.readFileSync("ruff.toml", "utf8").matchAll(/^(lint\.)?([\w-]+) = (.*)$/gm))
    (lint ? settings.lint : settings)[key] = JSON.parse(value);
  return settings;
}

function complain(message) {
  console.error(message);
  process.exitCode = 1;
}

const [mode, ...files] = process.argv.slice(2);
const ruff = new Workspace(readSettings(), PositionEncoding.Utf32);
for (const file of files) {
  let text = fs.readFileSync(file, "utf8");
  try {
    const formatted = ruff.format(text);
    if (formatted !== text && mode === "fix") fs.writeFileSync(file, (text = formatted));
    else if (formatted !== text) complain(`${file}: ruff would reformat this file`);
  } catch (error) {
    complain(`${file}: ${error.message}`);
  }
  for (const { code, message, start_location: at } of ruff.check(text))
    complain(`${file}:${at.row}:${at.column}: ${code} ${message}`);
}
