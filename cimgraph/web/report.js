// Every answer was worked out by cimgraph and stands in #data. This script only looks them up.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];
const inOrder = (numbers) => [...numbers].sort((a, b) => a - b);

function setUpQueries() {
  const letters = { mixture: "M", fused: "F" };
  const setNumber = new Map(data.sets.map((key, number) => [key, number]));
  let ends, given;

  function clear() {
    ends = [];
    given = new Set(data.selection.length <= data.most ? data.selection : []);
    show();
  }

  function toggleEnd(variable) {
    given.delete(variable);
    ends = ends.includes(variable)
      ? ends.filter((end) => end !== variable)
      : [...ends, variable].slice(-2);
    show();
  }

  const canBeGiven = (variable) =>
    given.has(variable) || (!ends.includes(variable) && given.size < data.most);

  function toggleGiven(variable) {
    if (!canBeGiven(variable)) {
      one("#hint").textContent = ends.includes(variable)
        ? `${data.names[variable]} is one of the two variables, so it cannot be given.`
        : `This page holds conditioning sets of at most ${data.most}. Take a variable out first.`;
      return;
    }
    if (!given.delete(variable)) given.add(variable);
    show();
  }

  // The open path in one graph: null if there is none, undefined while the query is incomplete.
  function lookUp(graph) {
    if (ends.length < 2) return undefined;
    const table = data.graphs[graph];
    const number = table.answers[inOrder(ends).join()][setNumber.get(inOrder(given).join())];
    return table.paths[number] ?? null;
  }

  const spell = (variables) => inOrder(variables).map((variable) => data.names[variable]);

  function showGraph(graph) {
    const path = lookUp(graph);
    one(`#${graph} .verdict`).textContent =
      path === undefined
        ? ""
        : `${spell(ends).join(" and ")} are d-${path ? "connected" : "separated"} ` +
          `in ${letters[graph]} given {${spell(given).join(", ")}}.`;
    const lines = path === null ? ["Every path between them is blocked."] : (path?.lines ?? []);
    one(`#${graph} .reasons`).replaceChildren(
      ...lines.map((line) => Object.assign(document.createElement("li"), { textContent: line })),
    );
    all(`#${graph} .edge`).forEach((edge, number) => {
      for (const tone of ["lit", "opener"]) {
        edge.classList.toggle(tone, path?.edges[number] === tone);
      }
    });
    all(`#${graph} .node`).forEach((node, number) => {
      const variable = data.graphs[graph].nodes[number];
      node.classList.toggle("end", ends.includes(variable));
      node.classList.toggle("given", given.has(variable));
    });
  }

  function hint() {
    if (ends.length < 2) return ends.length ? "Pick one more variable." : "Pick two variables.";
    const hints = [];
    if (!lookUp("mixture") && lookUp("fused")) {
      hints.push("M says more than F here: no one DAG holds all that keeps F's path open.");
    }
    const left = data.selection.filter((s) => !given.has(s) && !ends.includes(s));
    if (left.length) hints.push(`Selected data would also be given ${spell(left).join(", ")}.`);
    return hints.join(" ");
  }

  function show() {
    all("#ends button").forEach((button, variable) => {
      button.setAttribute("aria-pressed", ends.includes(variable));
    });
    all("#given button").forEach((button, variable) => {
      button.setAttribute("aria-pressed", given.has(variable));
      button.setAttribute("aria-disabled", !canBeGiven(variable));
    });
    Object.keys(letters).forEach(showGraph);
    one("#hint").textContent = hint();
  }

  all("#ends button").forEach((button, variable) => (button.onclick = () => toggleEnd(variable)));
  all("#given button").forEach((button, variable) => (button.onclick = () => toggleGiven(variable)));
  for (const graph of Object.keys(letters)) {
    all(`#${graph} .node`).forEach((node, number) => {
      const variable = data.graphs[graph].nodes[number];
      node.onclick = () =>
        (ends.length < 2 || ends.includes(variable) ? toggleEnd : toggleGiven)(variable);
    });
  }
  one("#clear").onclick = clear;
  clear();
}

function setUpReplay() {
  const edges = all("#cim .edge");
  const last = data.moves.length - 1;
  let now = 0;

  function markCurrent(elements, isCurrent) {
    elements.forEach((element, number) => {
      if (isCurrent(element, number)) element.setAttribute("aria-current", "step");
      else element.removeAttribute("aria-current");
    });
  }

  function goTo(number) {
    now = Math.min(Math.max(number, 0), last);
    const states = edges.map(() => ({ source: "circle", target: "circle", removed: false }));
    for (const move of data.moves.slice(0, now + 1)) {
      if (move.removes) states[move.edge].removed = true;
      if (move.mark) states[move.edge][move.side] = move.mark;
    }
    const move = data.moves[now];
    edges.forEach((edge, i) => {
      edge.classList.toggle("removed", states[i].removed);
      edge.classList.toggle("lit", i === move.edge);
      for (const mark of edge.querySelectorAll(".mark")) {
        const side = mark.classList.contains("source") ? "source" : "target";
        mark.classList.toggle("shown", mark.classList.contains(states[i][side]));
      }
    });
    one("#move").textContent = move.text;
    one("#count").textContent = `${now} of ${last}`;
    one("#slider").value = now;
    one("#slider").setAttribute("aria-valuetext", `${now} of ${last}`);
    for (const id of ["#first", "#back"]) one(id).setAttribute("aria-disabled", now === 0);
    for (const id of ["#next", "#last"]) one(id).setAttribute("aria-disabled", now === last);
    markCurrent(all("#steps li"), (item) => item.dataset.step === move.step);
    markCurrent(all("#trace li"), (_, i) => i === now);
  }

  one("#first").onclick = () => goTo(0);
  one("#back").onclick = () => goTo(now - 1);
  one("#next").onclick = () => goTo(now + 1);
  one("#last").onclick = () => goTo(last);
  one("#slider").oninput = (event) => goTo(Number(event.target.value));
  goTo(0);
}

setUpQueries();
setUpReplay();
