// The curves, over a logarithmic axis of sizes, and the levels. Returns what moves the cut.

const makeCurve = ({ find, data, state, setSize }) => {
  const svg = find("svg"), caption = find(".curve figcaption"), [LEFT, RIGHT, TOP, BOTTOM] = [30, 405, 14, 158];
  const span = Math.log(Math.max(data.count, data.smallest + 1) / data.smallest);
  const xOf = (size) => LEFT + ((RIGHT - LEFT) * Math.log(size / data.smallest)) / span;
  const yOf = (value) => BOTTOM - (BOTTOM - TOP) * value;
  const isOnAxis = (size) => size >= data.smallest && size <= data.count;
  const upright = (size) => ({ x1: xOf(size), x2: xOf(size), y1: TOP, y2: BOTTOM });
  const addText = (x, y, text) => add(svg, "text", { x, y, "text-anchor": "middle" }, text);

  for (const value of [0, 0.5, 1]) {
    add(svg, "line", { x1: LEFT, x2: RIGHT, y1: yOf(value), y2: yOf(value), stroke: "#ddd" });
    addText(LEFT - 14, yOf(value) + 4, value);
  }
  for (let power = 1; power <= data.count; power *= 10) {
    for (const size of (span < 6 ? [1, 2, 5] : [1, 3]).map((step) => step * power).filter(isOnAxis)) {
      addText(xOf(size), BOTTOM + 14, number(size));
    }
  }
  addText((LEFT + RIGHT) / 2, BOTTOM + 29, "size");
  addText(Math.min(RIGHT - 25, xOf(data.size)), TOP - 4, data.sizeName);
  add(svg, "line", { ...upright(data.size), stroke: "#222" });
  for (const curve of data.curves) {
    const stroke = curve === data.curves.at(-1) ? BLUE : "#999";
    const points = curve.points.filter(([size]) => isOnAxis(size)).map(([k, v]) => [xOf(k), yOf(v)]);
    add(svg, "polyline", { points: points.join(" "), fill: "none", stroke, "stroke-width": 1.5 });
    add(caption, "span", {}, curve.name).style.borderColor = stroke;
  }
  const measure = data.isRefined
    ? "F1 is the overlap with the true community, from 0 for none to 1 for a perfect match."
    : "Conductance is the share of a set's edges that leave it, so lower is better.";
  add(caption, "p", {}, `${measure} Levels, the dashed lines, are sizes at which the graph has a community.`);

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

  return () => {
    for (const button of find(".levels").children) button.ariaPressed = Number(button.value) === state.size;
    for (const [name, at] of Object.entries(upright(state.size))) cutLine.setAttribute(name, at);
  };
};
