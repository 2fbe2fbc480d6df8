// node dagitty.js LIBRARY COUNT < graph: dagitty's first COUNT implied independencies, as JSON.
// LIBRARY is js/dagitty-alg.js in dagitty's R package. It defines the global DAGitty.
const fs = require("fs");
const vm = require("vm");

const [library, count] = process.argv.slice(2);
vm.runInThisContext(fs.readFileSync(library, "utf8"));

const { GraphParser, GraphAnalyzer } = globalThis.DAGitty;
const graph = GraphParser.parseGuess(fs.readFileSync(0, "utf8"));
const start = process.cpuUsage();
const found = GraphAnalyzer.listMinimalImplications(graph, Number(count));
const { user, system } = process.cpuUsage(start);
const listing = found.flatMap(([a, b, sets]) => sets.map((set) => [a, b, set.map((v) => v.id)]));
console.log(JSON.stringify([listing, (user + system) / 1e6]));
