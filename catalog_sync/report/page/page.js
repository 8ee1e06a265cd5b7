"use strict";
// Catalog text reaches the document only as text nodes. Only one page of products is ever in it.

const PAGE = 50;
const LINES = 8;
// The rule of catalog_sync/spreadsheet.py. A test keeps the two alike.
const FORMULA = /(^|[;\t\r\n])(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])/g;
// What most needs a look comes first. A pruned run does not know every outcome.
const ORDER = ["failed", "different", "deleted", "archived", "updated", "created", "skipped", "unchanged", ""];
const COLUMNS = ["product", "outcome", "kind", "field", "before", "after", "note", "remedy"];

const byId = (id) => document.getElementById(id);
const parsed = (script) => JSON.parse(script.textContent);
const number = (value) => value.toLocaleString("en");
const rank = ({ outcome }) => ORDER.indexOf(outcome);

const actions = parsed(byId("actions"));
const groups = parsed(byId("groups"));
const products = [...document.querySelectorAll("script.products")]
  .flatMap(parsed)
  .map(([name, outcome, notes, losses, bands]) => ({ name, outcome, notes, losses, bands, text: null }))
  .sort((one, other) => rank(one) - rank(other));

let matches = products;
let first = 0;

function searchable(product) {
  const losses = product.losses.map(([group, value]) => `${groups[group].field} ${groups[group].reason} ${value}`);
  return [product.name, ...product.notes.flat(), ...losses].join("\n").toLowerCase();
}

/** The product as the filter shows it, or null. A filter by loss leaves only such losses. */
function filtered(product, kind, value) {
  if (kind === "outcome") return product.outcome === value ? product : null;
  if (kind === "band") return product.bands.includes(Number(value)) ? product : null;
  if (kind !== "loss") return product;
  const losses = product.losses.filter(([group]) => value === "any" || group === Number(value));
  return losses.length ? { ...product, notes: [], losses } : null;
}

function select() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const [kind, value] = byId("filter").value.split(":");
  matches = products
    .filter((product) => words.every((word) => (product.text ??= searchable(product)).includes(word)))
    .map((product) => filtered(product, kind, value))
    .filter(Boolean);
  show(0);
}

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function noteLine([place, before, after]) {
  if (before === undefined) return element("p", "", place);
  const values = element("span", "", element("del", "", before), " → ", element("ins", "", after));
  return element("p", "line", element("span", "quiet", place), values);
}

function lossLine([group, value]) {
  const { field, kind, reason } = groups[group];
  const what = element("span", "", element("bdi", "", value), element("small", "", reason));
  return element("p", "line", element("span", "lost", `${field}, ${kind}`), what);
}

/** The first few, and a button for the rest. */
function folded(entries, line, shown, [one, many]) {
  const box = element("div", "", ...entries.slice(0, shown).map(line));
  const rest = entries.length - shown;
  if (rest > 0) {
    const label = `Show ${number(rest)} ${shown ? "more " : ""}${rest === 1 ? one : many}`;
    box.appendChild(element("button", "link", label)).onclick = () => box.replaceChildren(...entries.map(line));
  }
  return box;
}

function row({ name, outcome, notes, losses }) {
  // Most products share a few losses, which would bury the changes unless someone is looking for them.
  const wantsLosses = byId("filter").value.startsWith("loss") || byId("search").value.trim();
  const changed = folded(notes, noteLine, LINES, ["change", "changes"]);
  const lost = folded(losses, lossLine, wantsLosses ? LINES : 0, ["loss", "losses"]);
  const badge = outcome ? element("span", `badge ${outcome}`, actions[outcome]) : "";
  return element("li", "", element("h3", "", badge, element("bdi", "", name)), changed, lost);
}

function show(from) {
  first = from;
  const last = Math.min(first + PAGE, matches.length);
  byId("list").replaceChildren(...matches.slice(first, last).map(row));
  byId("shown").textContent = matches.length
    ? `${number(first + 1)} to ${number(last)} of ${number(matches.length)}`
    : "No product matches.";
  byId("previous").disabled = first === 0;
  byId("next").disabled = last === matches.length;
  byId("download").disabled = !matches.length;
}

function* records({ name, outcome, notes, losses }) {
  const start = [name, actions[outcome] ?? ""];
  for (const note of notes) {
    yield note.length > 1 ? [...start, "change", ...note, "", ""] : [...start, "note", "", "", "", note[0], ""];
  }
  for (const [group, value] of losses) {
    const { kind, field, reason, remedy } = groups[group];
    yield [...start, `loss (${kind})`, field, value, "", reason, remedy];
  }
  if (!notes.length && !losses.length) yield [...start, "", "", "", "", "", ""];
}

function csvLine(cells) {
  return cells.map((cell) => `"${cell.replace(FORMULA, "$1'").replaceAll('"', '""')}"`).join(",") + "\r\n";
}

function download() {
  const lines = matches.map((product) => Array.from(records(product), csvLine).join(""));
  // Without the byte-order mark, Excel reads UTF-8 as a code page.
  const file = new Blob(["\ufeff", csvLine(COLUMNS), lines.join("")], { type: "text/csv" });
  const link = element("a", "");
  link.href = URL.createObjectURL(file);
  link.download = `catalog-sync-${document.body.dataset.run}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function turn(pages) {
  show(first + pages * PAGE);
  byId("products").scrollIntoView();
}

const filters = new Set(Array.from(byId("filter").options, (option) => option.value).filter(Boolean));
for (const button of document.querySelectorAll("[data-filter]")) {
  button.disabled = !filters.has(button.dataset.filter);
  button.onclick = () => {
    byId("search").value = "";
    byId("filter").value = button.dataset.filter;
    select();
    byId("products").scrollIntoView();
  };
}
byId("search").oninput = byId("filter").onchange = select;
byId("previous").onclick = () => turn(-1);
byId("next").onclick = () => turn(1);
byId("download").onclick = download;
select();
