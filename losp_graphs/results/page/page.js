// Each view is drawn from one state: the size of the community, and the node that is sought.
// A node is its place in the ranking, from 0. Labels are only ever set as text.
// Nothing here is global, so that several results can share a document.
for (const root of document.querySelectorAll(".losp:not(.started)")) {
  root.classList.add("started");
  const find = (selector) => root.querySelector(selector);
  const data = JSON.parse(find("script").textContent);
  const { labels, membership } = data;
  const state = { size: data.size, sought: -1 };
  const [BLUE, ORANGE] = ["#08519c", "#d95f02"];
  const ROW_HEIGHT = 24, ROWS_DRAWN = 60;

  const number = (value) => value.toLocaleString("en");
  const roleOf = (node) => (node < data.seeds ? "seed" : node < state.size ? "member" : "outside");
  const describe = (node) =>
    `${labels[node]}: ${roleOf(node)}, rank ${number(node + 1)}, ` +
    `membership ${membership[node].toFixed(2)}`;

  const add = (parent, tag, attributes = {}, text = "") => {
    const element = document.createElementNS(parent.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return parent.appendChild(element);
  };

  // The graph

  const canvas = find("canvas"), pen = canvas.getContext("2d");
  let places = []; // Of the nodes that are drawn, in pixels.

  const drawNode = (node, radius) => {
    const [x, y] = places[node], role = roleOf(node);
    pen.beginPath();
    if (role === "outside") pen.rect(x - 0.6 * radius, y - 0.6 * radius, 1.2 * radius, 1.2 * radius);
    else pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fillStyle = role === "seed" ? ORANGE : `hsl(210, 75%, ${97 - 67 * membership[node]}%)`;
    pen.strokeStyle = role === "outside" ? "#aaa" : "#111";
    pen.lineWidth = Math.min(1, radius / 4);
    pen.fill();
    pen.stroke();
  };

  // Each label goes above or below its node, unless earlier ones have taken both places.
  const drawLabels = (nodes, radius) => {
    const taken = [];
    Object.assign(pen, { font: "11px sans-serif", textAlign: "center", lineWidth: 3 });
    for (const node of nodes) {
      const text = labels[node].length > 20 ? `${labels[node].slice(0, 19)}\u2026` : labels[node];
      const [x, y] = places[node], half = pen.measureText(text).width / 2 + 1;
      const isFree = (at) => taken.every((o) => Math.abs(o.x - x) > o.half + half || Math.abs(o.y - at) > 11);
      const at = [y - radius - 3, y + radius + 11].find(isFree);
      if (at === undefined) continue;
      taken.push({ x, y: at, half });
      Object.assign(pen, { strokeStyle: "white", fillStyle: node < state.size ? "black" : "#666" });
      pen.strokeText(text, x, at);
      pen.fillText(text, x, at);
    }
  };

  const drawGraph = () => {
    const needed = Math.max(state.size + 5, state.sought + 1);
    const isNear = Math.min(needed, labels.length) <= data.near.points.length;
    const layout = isNear ? data.near : data.far;
    const points = isNear ? layout.points : layout.points.slice(0, Math.max(needed, 1.5 * state.size));
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    pen.scale(devicePixelRatio, devicePixelRatio);

    const [x, y] = [0, 1].map((axis) => {
      const values = points.map((point) => point[axis]).sort((a, b) => a - b);
      const room = Math.max(1, [width, height][axis] - (isNear ? [90, 44][axis] : 24));
      const scale = Math.min(90, room / (values.at(-1) - values[0]));
      return { middle: (values[0] + values.at(-1)) / 2, scale };
    });
    const radius = Math.max(1.5, Math.min(8, 0.45 * x.scale, 0.45 * y.scale));
    places = points.map(([a, b]) => [width / 2 + x.scale * (a - x.middle), height / 2 - y.scale * (b - y.middle)]);

    for (const [first, second] of layout.edges) {
      if (second >= places.length) break;
      const strength = (second < state.size ? 0.5 : 0.15) * Math.max(0.3, Math.min(1, 70 / places.length));
      pen.strokeStyle = `rgba(50, 50, 50, ${strength})`;
      pen.beginPath();
      pen.moveTo(...places[first]);
      pen.lineTo(...places[second]);
      pen.stroke();
    }
    for (let node = places.length - 1; node >= 0; node--) {
      drawNode(node, node < data.seeds && data.seeds < 50 ? Math.max(5, radius) : radius);
    }
    const sought = state.sought < 0 ? [] : [state.sought];
    for (const node of sought) {
      Object.assign(pen, { strokeStyle: "#e7298a", lineWidth: 3 });
      pen.beginPath();
      pen.arc(...places[node], radius + 4, 0, 2 * Math.PI);
      pen.stroke();
    }
    const named = [...places.keys()].slice(0, isNear ? undefined : Math.min(data.seeds, 10));
    drawLabels(new Set([...sought, ...named]), Math.max(5, radius) + 1);
    find(".graph figcaption").textContent =
      "Seeds are orange, members are circles, and the next nodes are squares. A darker node is " +
      "likelier to be a member." + (layout.isThinned ? " Only some of the edges are drawn." : "");
  };

  canvas.onpointerleave = () => (find(".tip").hidden = true);
  canvas.onpointermove = ({ offsetX, offsetY }) => {
    const distances = places.map(([x, y]) => Math.hypot(x - offsetX, y - offsetY));
    const node = distances.reduce((best, d, at) => (d < distances[best] ? at : best), 0);
    const tip = find(".tip"), isLeft = offsetX < canvas.clientWidth / 2;
    Object.assign(tip, { hidden: !(distances[node] < 14), textContent: describe(node) });
    tip.style.top = `${offsetY + 14}px`;
    tip.style.left = isLeft ? `${offsetX + 10}px` : "";
    tip.style.right = isLeft ? "" : `${canvas.clientWidth - offsetX + 10}px`;
  };

  // The curve, over a logarithmic axis of sizes

  const svg = find("svg"), [LEFT, RIGHT, TOP, BOTTOM] = [30, 405, 8, 158];
  const span = Math.log(Math.max(labels.length, data.smallest + 1) / data.smallest);
  const xOf = (size) => LEFT + ((RIGHT - LEFT) * Math.log(size / data.smallest)) / span;
  const yOf = (value) => BOTTOM - (BOTTOM - TOP) * value;
  const isOnAxis = (size) => size >= data.smallest && size <= labels.length;
  const upright = (size) => ({ x1: xOf(size), x2: xOf(size), y1: TOP, y2: BOTTOM });

  for (const value of [0, 0.5, 1]) {
    add(svg, "line", { x1: LEFT, x2: RIGHT, y1: yOf(value), y2: yOf(value), stroke: "#ddd" });
    add(svg, "text", { x: LEFT - 5, y: yOf(value) + 4, "text-anchor": "end" }, value);
  }
  for (let power = 1; power <= labels.length; power *= 10) {
    for (const size of (span < 6 ? [1, 2, 5] : [1, 3]).map((step) => step * power).filter(isOnAxis)) {
      add(svg, "text", { x: xOf(size), y: BOTTOM + 14, "text-anchor": "middle" }, number(size));
    }
  }
  add(svg, "text", { x: (LEFT + RIGHT) / 2, y: BOTTOM + 29, "text-anchor": "middle" }, "size");
  for (const curve of data.curves) {
    const stroke = curve === data.curves.at(-1) ? BLUE : "#999";
    const points = curve.points.filter(([size]) => isOnAxis(size)).map(([k, v]) => [xOf(k), yOf(v)]);
    add(svg, "polyline", { points: points.join(" "), fill: "none", stroke, "stroke-width": 1.5 });
    add(find(".curve figcaption"), "span", {}, curve.name).style.borderColor = stroke;
  }
  const levels = data.levels.filter(([size]) => isOnAxis(size));
  for (const [size, stroke] of levels) {
    add(svg, "line", { ...upright(size), stroke, "stroke-width": 2, "stroke-dasharray": "4 3" });
    const button = add(find(".levels"), "button", { type: "button", value: size }, number(size));
    button.style.borderColor = stroke;
    button.onclick = () => setSize(size);
  }
  find(".levels").hidden = levels.length === 0;
  const cutLine = add(svg, "line", { class: "cut", stroke: ORANGE, "stroke-width": 2 });

  svg.onclick = ({ clientX, clientY }) => {
    const { x } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
    const level = levels.find(([size]) => Math.abs(xOf(size) - x) < 6);
    setSize(level?.[0] ?? Math.round(data.smallest * Math.exp((span * (x - LEFT)) / (RIGHT - LEFT))));
  };

  // The table, which holds only the rows that are in sight or near it

  const rows = find(".rows"), body = find("tbody");

  const drawTable = () => {
    const first = Math.max(0, Math.floor(rows.scrollTop / ROW_HEIGHT) - ROWS_DRAWN / 3);
    const end = Math.min(labels.length, first + ROWS_DRAWN);
    const addGap = (count) => {
      if (count) add(body, "tr", { "aria-hidden": true }).style.height = `${count * ROW_HEIGHT}px`;
    };
    body.replaceChildren();
    addGap(first);
    for (let node = first; node < end; node++) {
      const row = add(body, "tr", { "aria-rowindex": node + 2, title: labels[node] });
      row.classList.toggle("member", node < state.size);
      row.classList.toggle("last", node === state.size - 1);
      row.classList.toggle("sought", node === state.sought);
      for (const text of [number(node + 1), labels[node], membership[node].toFixed(2), roleOf(node)]) {
        add(row, "td", {}, text);
      }
    }
    addGap(labels.length - end);
  };
  rows.onscroll = drawTable;
  find("table").setAttribute("aria-rowcount", labels.length + 1);

  // The controls

  const slider = find("[type=range]"), search = find("[type=search]");

  const show = (node) => {
    const { size, sought } = state;
    const [, value] = data.curves.at(-1).points.find(([at]) => at === size) ?? [];
    find("h1").textContent =
      `Community of ${number(size)} from ${number(data.seeds)} seed${data.seeds === 1 ? "" : "s"}` +
      (data.hasConfidence ? `, confidence ${value.toFixed(2)}` : "");
    find("code").textContent = `size=${size}`;
    slider.value = size;
    for (const button of find(".levels").children) button.ariaPressed = Number(button.value) === size;
    for (const [name, at] of Object.entries(upright(size))) cutLine.setAttribute(name, at);
    const absence = search.value ? `No such node is among the first ${number(labels.length)}.` : "";
    find(".found").textContent = sought < 0 ? absence : describe(sought);
    drawGraph();
    rows.scrollTop = (node + 1.5) * ROW_HEIGHT - rows.clientHeight / 2;
    drawTable();
  };

  const setSize = (size) => {
    state.size = Math.max(data.smallest, Math.min(labels.length, size));
    show(state.size - 1);
  };

  // A whole label comes first. Enter goes on to the next match.
  const seek = (step) => {
    const text = search.value, part = text.trim().toLowerCase();
    const matches = [...labels.keys()].filter((node) => text && labels[node].toLowerCase().includes(part));
    const misfit = (node) => (labels[node] !== text) + (labels[node].toLowerCase() !== part);
    matches.sort((first, second) => misfit(first) - misfit(second));
    state.sought = matches[step ? (matches.indexOf(state.sought) + 1) % matches.length : 0] ?? -1;
    show(state.sought < 0 ? state.size - 1 : state.sought);
  };

  const save = () => {
    // An apostrophe keeps a spreadsheet from running a label as a formula.
    const formulas = new Set(data.formulas);
    const cell = (node) => `"${formulas.has(node) ? "'" : ""}${labels[node].replaceAll('"', '""')}"`;
    const lines = labels.slice(0, state.size).map((_, node) => [cell(node), node + 1, membership[node]]);
    const text = ["node,rank,membership", ...lines, ""].join("\r\n");
    const mark = /[^\0-\x7f]/.test(text) ? "\ufeff" : ""; // Excel needs it to read UTF-8.
    const href = URL.createObjectURL(new Blob([mark, text], { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: "community.csv" }).click();
  };

  Object.assign(slider, { min: data.smallest, max: labels.length });
  slider.oninput = () => setSize(Number(slider.value));
  search.oninput = () => seek(false);
  search.onkeydown = ({ key }) => void (key === "Enter" && seek(true));
  find(".save").onclick = save;
  if (data.replaced.length) find(".repeat span").textContent = ` in place of ${data.replaced.join(" and ")}`;
  new ResizeObserver(drawGraph).observe(canvas);
  drawTable(); // It needs its height before it can scroll.
  setSize(data.size);
}
