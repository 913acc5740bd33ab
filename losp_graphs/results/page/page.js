// The controls. Each view is drawn from one state: the size, and the node that is sought.
// A node is its place in the ranking, from 0. Nodes from `data.count` on are only named.

const start = (root) => {
  const find = (selector) => root.querySelector(selector);
  const data = JSON.parse(find("script").textContent), ranked = data.labels.slice(0, data.count);
  const state = { size: data.size, sought: -1 }, measure = data.isRefined ? "membership" : "score";
  const [slider, typed, search] = ["range", "number", "search"].map((type) => find(`[type=${type}]`));

  const roleOf = (node) => {
    if (node < data.seeds) return data.strays.includes(node) ? "stray seed" : "seed";
    return node < state.size ? "member" : "outside";
  };
  const describe = (node) =>
    `${ranked[node]}: ${roleOf(node)}, rank ${number(node + 1)}, ${measure} ${data.membership[node].toFixed(2)}`;
  const pathsTo = (node) =>
    data.lastSteps[node].map((last) => {
      const path = [node, last];
      while (path.at(-1) >= data.seeds) path.push(data.previous[path.at(-1)]);
      return path.reverse();
    });

  const kindsNote = () => {
    const counts = data.kinds.map(() => 0);
    for (const kind of data.kindOf.slice(0, state.size)) counts[kind]++;
    const parts = data.kinds.map((kind, at) => `${kind} ${number(counts[at])}`);
    return parts.length ? [`The members by their kind: ${parts.join(", ")}.`] : [];
  };

  const searchNote = () => {
    const { whole, partial } = matchesOf(search.value, ranked), text = `"${search.value.trim()}"`;
    const isChosen = [...whole, ...partial].includes(state.sought);
    const absence = `No node is named ${text} among the first ${number(data.count)}.`;
    const others = `${counted(partial.length, whole.length ? "other name" : "name")} with ${text} in it`;
    return [
      isChosen && `${describe(state.sought)}.`,
      !whole.length && folded(search.value) && absence,
      whole.length > 1 && `${whole.length} names differ from it only by case or accents.`,
      partial.length && `Enter goes on to ${others}.`,
    ].filter(Boolean).join(" ");
  };

  const show = (row) => {
    const [, value] = data.curves.at(-1).points.find(([at]) => at === state.size) ?? [];
    find("h1").textContent =
      `Community of ${number(state.size)} from ${counted(data.seeds, "seed")}` +
      (data.hasConfidence ? `, confidence ${value.toFixed(2)}` : "");
    find(".notes").replaceChildren();
    for (const note of [...data.notes, ...kindsNote()]) add(find(".notes"), "li", {}, note);
    find("code").textContent = `size=${state.size}`;
    slider.value = typed.value = state.size;
    find(".reset").disabled = state.size === data.size;
    find(".found").textContent = searchNote();
    moveCut();
    graph.draw();
    drawDetails(page);
    scrollTable(row);
  };

  const setSize = (size) => {
    state.size = Math.max(data.smallest, Math.min(data.count, size));
    show(state.size - 1);
  };

  const choose = (node, scrolls = true) => {
    state.sought = node;
    graph.reveal(node);
    show(scrolls ? node : -1);
  };

  // Typing chooses only a whole name, so that 12 never answers about 6712. Enter goes on.
  const seek = (goesOn) => {
    const { whole, partial } = matchesOf(search.value, ranked), all = [...whole, ...partial];
    choose((goesOn ? all[(all.indexOf(state.sought) + 1) % all.length] : whole[0]) ?? -1);
  };

  const save = () => {
    // An apostrophe keeps a spreadsheet from running a label as a formula.
    const formulas = new Set(data.formulas);
    const cell = (node) => `"${formulas.has(node) ? "'" : ""}${ranked[node].replaceAll('"', '""')}"`;
    const lines = ranked.slice(0, state.size).map((_, node) => [cell(node), node + 1, data.membership[node]]);
    const text = [`node,rank,${measure}`, ...lines, ""].join("\r\n");
    const mark = /[^\0-\x7f]/.test(text) ? "\ufeff" : ""; // Excel needs it to read UTF-8.
    const href = URL.createObjectURL(new Blob([mark, text], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: "community.csv" }).click();
  };

  const names = splitLabels(ranked), neighboursOf = (node) => data.neighbours[node];
  const page = { find, data, state, names, roleOf, describe, pathsTo, neighboursOf, setSize, choose };
  const [graph, moveCut, scrollTable] = [makeGraph(page), makeCurve(page), makeTable(page)];

  for (const input of [slider, typed]) Object.assign(input, { min: data.smallest, max: data.count });
  slider.oninput = () => setSize(slider.valueAsNumber);
  typed.onchange = () => setSize(Math.round(typed.value ? typed.valueAsNumber : state.size));
  search.oninput = () => seek(false);
  search.onkeydown = ({ key }) => void (key === "Enter" && seek(true));
  find(".reset").textContent = `Reset to ${number(data.size)}, the ${data.sizeName}`;
  find(".reset").onclick = () => setSize(data.size);
  find(".save").onclick = save;
  if (data.replaced.length) {
    const differs = data.replaced.includes("expected_size") ? ". Without your guess, its confidence will differ" : "";
    find(".repeat span").textContent = ` in place of ${data.replaced.join(" and ")}${differs}`;
  }
  setSize(data.size);
};

// All the scripts share one block, so nothing is global, and several results can share a document.
for (const root of document.querySelectorAll(".losp:not(.started)")) {
  root.classList.add("started");
  start(root);
}
