// @commercetools/sync-actions on a file of [before, after] products. Prints its best time and the actions.
const { readFileSync } = require("node:fs");
const { createSyncProducts } = require("@commercetools/sync-actions");

const [file, rounds] = process.argv.slice(2);
const projection = ({ key, taxCategory, masterData }) => ({ key, taxCategory, ...masterData.current });
const pairs = JSON.parse(readFileSync(file, "utf8")).map((pair) => pair.map(projection));
const sync = createSyncProducts();
let seconds = Infinity;
let actions;
for (let round = 0; round < Number(rounds); round++) {
  const copies = structuredClone(pairs);
  const start = performance.now();
  actions = copies.map(([before, after]) => sync.buildActions(after, before));
  seconds = Math.min(seconds, (performance.now() - start) / 1000);
}
console.log(JSON.stringify({ seconds, actions: actions.map((each) => each.map(({ action }) => action)) }));
