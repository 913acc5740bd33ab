// The picture of the graph. Returns the functions that draw it, and that bring a node into sight.

const makeGraph = ({ find, data, state, names, describe, choose, neighboursOf, pathsTo }) => {
  const MOST_ZOOM = 40, MOST_NAMED = 250, NEAR = 22;
  const canvas = find("canvas"), pen = canvas.getContext("2d");
  const view = { zoom: 1, x: 0, y: 0 }; // The shift of the picture's middle, in pixels.
  let places = []; // Of the nodes that are drawn, in pixels.

  const isInSight = ([x, y]) => x >= 0 && y >= 0 && x <= canvas.clientWidth && y <= canvas.clientHeight;

  // A dashed part passes through nodes that are not drawn.
  const drawLine = (nodes, strokeStyle, lineWidth) => {
    const steps = [...nodes.keys()].filter((at) => places[nodes[at]]);
    Object.assign(pen, { strokeStyle, lineWidth });
    for (let at = 1; at < steps.length; at++) {
      pen.setLineDash(steps[at] - steps[at - 1] > 1 ? [6, 5] : []);
      pen.beginPath();
      pen.moveTo(...places[nodes[steps[at - 1]]]);
      pen.lineTo(...places[nodes[steps[at]]]);
      pen.stroke();
    }
    pen.setLineDash([]);
  };

  const drawRing = (node, radius, strokeStyle, dashes) => {
    Object.assign(pen, { strokeStyle, lineWidth: dashes.length ? 1.5 : 3 });
    pen.setLineDash(dashes);
    pen.beginPath();
    pen.arc(...places[node], radius + 4, 0, 2 * Math.PI);
    pen.stroke();
    pen.setLineDash([]);
  };

  const drawNode = (node, radius) => {
    const [x, y] = places[node], isMember = node < state.size;
    pen.beginPath();
    if (isMember) pen.arc(x, y, radius, 0, 2 * Math.PI);
    else pen.rect(x - 0.6 * radius, y - 0.6 * radius, 1.2 * radius, 1.2 * radius);
    pen.fillStyle = node < data.seeds ? ORANGE : `hsl(210, 75%, ${97 - 67 * data.membership[node]}%)`;
    Object.assign(pen, { strokeStyle: isMember ? "#111" : "#aaa", lineWidth: Math.min(1, radius / 4) });
    pen.fill();
    pen.stroke();
  };

  // Each label goes on the first side of its node that earlier ones have left free.
  const drawLabels = (nodes, radius) => {
    const taken = [], width = canvas.clientWidth;
    Object.assign(pen, { font: "11px sans-serif", textAlign: "center", lineWidth: 3, strokeStyle: "white" });
    for (const node of nodes) {
      const text = shortened(names[node], 24), [x, y] = places[node], half = pen.measureText(text).width / 2 + 1;
      const sides = [[0, -radius - 3], [0, radius + 11], [radius + half, 4], [-radius - half, 4]];
      const at = sides
        .map(([right, down]) => ({ x: Math.max(half, Math.min(width - half, x + right)), y: y + down, half }))
        .find((own) => taken.every((o) => Math.abs(o.x - own.x) > o.half + half || Math.abs(o.y - own.y) > 11));
      if (!at) continue;
      taken.push(at);
      pen.fillStyle = node < state.size ? "black" : "#666";
      pen.strokeText(text, at.x, at.y);
      pen.fillText(text, at.x, at.y);
    }
  };

  // Set `places`, and return the layout and the radius of a node.
  const placeNodes = () => {
    const needed = Math.max(state.size + 5, state.sought + 1), sides = [canvas.clientWidth, canvas.clientHeight];
    const isNear = Math.min(needed, data.count) <= data.near.points.length, layout = isNear ? data.near : data.far;
    const points = isNear ? layout.points : layout.points.slice(0, Math.max(needed, 1.5 * state.size));
    const [x, y] = [0, 1].map((axis) => {
      const values = points.map((point) => point[axis]).sort((a, b) => a - b);
      const room = Math.max(1, sides[axis] - (points.length <= MOST_NAMED ? [110, 44][axis] : 24));
      const scale = view.zoom * Math.min(90, room / (values.at(-1) - values[0]));
      return { middle: (values[0] + values.at(-1)) / 2, scale, at: sides[axis] / 2 + [view.x, view.y][axis] };
    });
    places = points.map(([a, b]) => [x.at + x.scale * (a - x.middle), y.at - y.scale * (b - y.middle)]);
    return [layout, Math.max(1.5, Math.min(8, 0.45 * x.scale, 0.45 * y.scale))];
  };

  const draw = () => {
    const [layout, radius] = placeNodes(), sought = state.sought < 0 ? [] : [state.sought];
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
    pen.scale(devicePixelRatio, devicePixelRatio);
    const inSight = [...places.keys()].filter((node) => isInSight(places[node]));
    const faintness = Math.max(0.3, Math.min(1, 70 / inSight.length));
    for (const edge of layout.edges.filter(([, later]) => later < places.length)) {
      drawLine(edge, `rgba(50, 50, 50, ${(edge[1] < state.size ? 0.5 : 0.15) * faintness})`, 1);
    }
    const [around, paths] = [sought.flatMap(neighboursOf), sought.flatMap(pathsTo)];
    for (const node of around) drawLine([state.sought, node], BLUE, 1.5);
    for (const [at, path] of paths.entries()) drawLine(path, PINK, at ? 2 : 4);
    for (const node of [...inSight].reverse()) {
      drawNode(node, node < data.seeds && data.seeds < 50 ? Math.max(5, radius) : radius);
    }
    for (const node of data.strays) drawRing(node, Math.max(5, radius), ORANGE, [3, 3]);
    for (const node of sought) drawRing(node, radius, PINK, []);
    const others = inSight.length <= MOST_NAMED ? inSight : inSight.slice(0, 10).filter((node) => node < data.seeds);
    const named = [...sought, ...paths.flat(), ...around, ...others];
    drawLabels(new Set(named.filter((node) => places[node] && isInSight(places[node]))), Math.max(5, radius) + 1);

    const drawn = layout.edges.length;
    find(".graph figcaption").textContent =
      "Seeds are orange, members are circles, and the next nodes are squares. A darker node " +
      (data.isRefined ? "is likelier to be a member." : "has a higher score.") +
      (drawn < layout.edgeCount
        ? ` The picture has at most ${number(drawn)} of the ${number(layout.edgeCount)} edges among its nodes:` +
          " each node's heaviest few. Choose a node to see more of its own, and zoom in for names."
        : "");
    canvas.classList.toggle("zoomed", view.zoom > 1);
    find(".out").disabled = view.zoom === 1;
  };

  // Zoom by `factor` about a point, and then move the picture.
  const move = (factor, [x, y], [right, down] = [0, 0]) => {
    const zoom = Math.max(1, Math.min(MOST_ZOOM, view.zoom * factor)), ratio = zoom / view.zoom;
    const shifted = (shift, at, side, step) => {
      const most = ((zoom - 1) * side) / 2;
      return Math.max(-most, Math.min(most, at - side / 2 - ratio * (at - side / 2 - shift) + step));
    };
    view.x = shifted(view.x, x, canvas.clientWidth, right);
    view.y = shifted(view.y, y, canvas.clientHeight, down);
    view.zoom = zoom;
    draw();
  };
  const middle = () => [canvas.clientWidth / 2, canvas.clientHeight / 2];

  const reveal = (node) => {
    placeNodes();
    if (places[node] && !isInSight(places[node])) move(1, middle(), middle().map((at, axis) => at - places[node][axis]));
  };

  const nodeAt = ([x, y]) => {
    const distances = places.map(([a, b]) => Math.hypot(a - x, b - y));
    const node = distances.reduce((best, distance, at) => (distance < distances[best] ? at : best), 0);
    return distances[node] < NEAR ? node : -1;
  };

  const showTip = ([x, y]) => {
    const node = nodeAt([x, y]), tip = find(".tip"), isLeft = x < canvas.clientWidth / 2;
    Object.assign(tip, { hidden: node < 0, textContent: node < 0 ? "" : describe(node) });
    tip.style.top = `${y + 14}px`;
    tip.style.left = isLeft ? `${x + 10}px` : "";
    tip.style.right = isLeft ? "" : `${canvas.clientWidth - x + 10}px`;
  };

  // One pointer drags the picture, and two pinch it. A click that has hardly moved chooses a node.
  const pressed = new Map(), pointOf = ({ offsetX, offsetY }) => [offsetX, offsetY];
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  let travelled = 0;
  canvas.onpointerdown = (event) => {
    pressed.set(event.pointerId, pointOf(event));
    travelled = 0;
  };
  canvas.onpointerup = ({ pointerId }) => void pressed.delete(pointerId);
  canvas.onpointerleave = canvas.onpointercancel = ({ pointerId }) => {
    pressed.delete(pointerId);
    find(".tip").hidden = true;
  };
  canvas.onpointermove = (event) => {
    const [from, to] = [pressed.get(event.pointerId), pointOf(event)];
    if (!from) return showTip(to);
    const other = [...pressed.values()].find((point) => point !== from);
    pressed.set(event.pointerId, to);
    travelled += distance(from, to);
    if (other) move(distance(to, other) / (distance(from, other) || 1), other);
    else move(1, to, [to[0] - from[0], to[1] - from[1]]);
  };
  canvas.onclick = (event) => void (travelled < 6 && choose(nodeAt(pointOf(event))));
  canvas.onwheel = (event) => {
    if (view.zoom === 1 && event.deltaY > 0) return; // The page scrolls instead.
    event.preventDefault();
    move(2 ** (-Math.sign(event.deltaY) / 3), pointOf(event));
  };
  find(".in").onclick = () => move(2, [places[Math.max(0, state.sought)]].find(isInSight) ?? middle());
  find(".out").onclick = () => move(0.5, middle());
  new ResizeObserver(() => move(1, middle())).observe(canvas);
  return { draw, reveal };
};
