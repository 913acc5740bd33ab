// The table, which holds only the rows that are in sight or near it. Returns what scrolls to a node.

const makeTable = ({ find, data, state, names, roleOf, choose }) => {
  const ROWS_DRAWN = 60, rows = find(".rows"), body = find("tbody");
  const rowHeight = () => parseFloat(getComputedStyle(rows).getPropertyValue("--row"));

  const draw = () => {
    const first = Math.max(0, Math.floor(rows.scrollTop / rowHeight()) - ROWS_DRAWN / 3);
    const end = Math.min(data.count, first + ROWS_DRAWN);
    const addGap = (count) => {
      if (count) add(body, "tr", { "aria-hidden": true }).style.height = `${count * rowHeight()}px`;
    };
    body.replaceChildren();
    addGap(first);
    for (let node = first; node < end; node++) {
      const row = add(body, "tr", { "aria-rowindex": node + 2, title: data.labels[node] });
      row.classList.toggle("member", node < state.size);
      row.classList.toggle("last", node === state.size - 1);
      row.classList.toggle("sought", node === state.sought);
      row.onclick = () => choose(node, false);
      add(row, "td", {}, number(node + 1));
      const name = add(add(row, "td"), "div");
      for (const part of names[node].filter((part) => part.length)) add(name, "span", {}, part.join(""));
      for (const text of [data.membership[node].toFixed(2), roleOf(node)]) add(row, "td", {}, text);
    }
    addGap(data.count - end);
  };

  rows.onscroll = draw;
  find("table").setAttribute("aria-rowcount", data.count + 1);
  find(".measure").textContent = data.isRefined ? "Membership" : "Score";
  draw(); // It needs its height before it can scroll.
  return (node) => {
    if (node >= 0) rows.scrollTop = (node + 1.5) * rowHeight() - rows.clientHeight / 2;
    draw();
  };
};
