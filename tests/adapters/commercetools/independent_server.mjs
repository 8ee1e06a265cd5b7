// Serves @labdigital/commercetools-mock on a free loopback port, prints its URL, and ends with its input.
// Run it in the folder that the package is installed in: node --input-type=module --eval "$(cat this file)"
import { CommercetoolsMock, InMemoryStorage } from "@labdigital/commercetools-mock";

// The mock's query endpoints drop `sort`. Paging by id needs that order.
const storage = new InMemoryStorage();
const unsorted = storage.query.bind(storage);
storage.query = (project, kind, parameters) => unsorted(project, kind, { ...parameters, sort: ["id asc"] });

const { app } = new CommercetoolsMock({
  storage,
  strict: true,
  enableAuthentication: true,
  validateCredentials: true,
});
console.log(await app.listen({ host: "127.0.0.1", port: 0 }));
process.stdin.on("end", () => process.exit()).resume();
