// node dagitty.js FOLDER COUNT < graph: dagitty's first COUNT implied independencies, as JSON.
// FOLDER holds the bundles of jupyterlab-dagitty, which ships dagitty's own JavaScript.
const fs = require("fs");
const path = require("path");
const vm = require("vm");

const [folder, count] = process.argv.slice(2);
globalThis.self = globalThis;
for (const file of fs.readdirSync(folder).filter((name) => /^\d.*\.js$/.test(name))) {
  // The bundle holds dagitty's GraphAnalyzer under a short name, and does not export it.
  const text = fs.readFileSync(path.join(folder, file), "utf8");
  const analyzer = text.match(/(\w+)\.listDseparators\(/)?.[1];
  vm.runInThisContext(text.replace("this.GraphParser=", `this.GraphAnalyzer=${analyzer},$&`));
}
const chunks = globalThis[Object.keys(globalThis).find((key) => /Chunk.*dagitty/.test(key))];
const modules = chunks.flatMap((chunk) => Object.values(chunk[1]));

// A module is found by a word in it. The only one that dagitty asks for is underscore.
function load(word) {
  const module = { exports: {} };
  const loader = Object.assign(() => load("sortedIndex:"), {
    g: globalThis,
    r() {},
    d(exports, getters) {
      for (const [name, get] of Object.entries(getters)) {
        Object.defineProperty(exports, name, { get, enumerable: true });
      }
    },
  });
  const make = modules.find((each) => String(each).includes(word));
  make.call(module.exports, module, module.exports, loader);
  return { ...module.exports };
}

const { GraphParser, GraphAnalyzer } = load("listMinimalImplications");
const graph = GraphParser.parseGuess(fs.readFileSync(0, "utf8"));
const start = process.cpuUsage();
const found = GraphAnalyzer.listMinimalImplications(graph, Number(count));
const { user, system } = process.cpuUsage(start);
const listing = found.flatMap(([a, b, sets]) => sets.map((set) => [a, b, set.map((v) => v.id)]));
console.log(JSON.stringify([listing, (user + system) / 1e6]));
