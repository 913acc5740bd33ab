// Why the chosen node is there: its role, its paths from the seeds, and its neighbours.

const drawDetails = ({ find, data, state, describe, choose, neighboursOf, pathsTo }) => {
  const details = find(".details"), node = state.sought;
  const goTo = (other) => {
    choose(other);
    details.focus(); // The button that had the focus is gone.
  };
  const addNodes = (parent, nodes, separator) => {
    for (const [at, other] of nodes.entries()) {
      parent.append(at ? separator : "");
      if (other >= data.count) parent.append(data.labels[other]);
      else add(parent, "button", { type: "button" }, data.labels[other]).onclick = () => goTo(other);
    }
  };
  details.replaceChildren();
  if (node < 0) {
    add(details, "p", {}, "To see why a node is there, choose it in the picture or the table, or find it.");
    return;
  }
  add(details, "h2", {}, describe(node));
  const [paths, around, count] = [pathsTo(node), neighboursOf(node), data.neighbourCounts[node]];
  if (node >= data.seeds) {
    const none = "No path from a seed leads to it, among the nodes that the query read.";
    add(details, "p", {}, paths.length ? "Its strongest paths from the seeds, drawn in pink:" : none);
    const list = add(details, "ol", { class: "paths" });
    for (const path of paths) addNodes(add(list, "li"), path, " \u2192 ");
  }
  const which = around.length < count ? `; here are the ${number(around.length)} most closely tied` : "";
  const opening = `It has ${counted(count, "neighbour")} among the nodes that the query read${which}`;
  addNodes(add(details, "p", { class: "neighbours" }, opening + (count ? ": " : ".")), around, ", ");
  if ([...paths.flat(), ...around].some((other) => other >= data.count)) {
    add(details, "p", {}, "Names that are not underlined are not in this page's ranking. A path is dashed where it passes them.");
  }
};
