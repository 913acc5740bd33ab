// Labels and numbers as text. A label is only ever set as text, and never as markup.

const [BLUE, ORANGE, PINK] = ["#08519c", "#d95f02", "#e7298a"];
const number = (value) => value.toLocaleString("en");
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

const add = (parent, tag, attributes = {}, text = "") => {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
};

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();

// Return each label's start, and the end that must stay in sight to tell it from the others.
const splitLabels = (labels) => {
  const letters = labels.map((label) => [...label]), shared = labels.map(() => 0);
  const order = [...labels.keys()].sort((a, b) => (labels[a] < labels[b] ? -1 : 1));
  for (let at = 1; at < order.length; at++) {
    const pair = [order[at - 1], order[at]], [first, second] = pair.map((node) => letters[node]);
    let count = 0;
    while (count < first.length && first[count] === second[count]) count++;
    for (const node of pair) shared[node] = Math.max(shared[node], count);
  }
  return letters.map((own, node) => {
    const cut = Math.max(0, Math.min(shared[node] - 6, own.length - 12));
    return [own.slice(0, cut), own.slice(cut)];
  });
};

const shortened = ([start, end], most) => {
  if (start.length + end.length <= most) return [...start, ...end].join("");
  const clipped = (letters, count) => letters.slice(0, count).join("") + (letters.length > count ? "\u2026" : "");
  const kept = Math.min(start.length, Math.max(5, most - end.length - 1));
  return clipped(start, kept) + clipped(end, most - kept);
};

// Return the nodes whose labels are `text`, the likeliest first, and those that only contain it.
const matchesOf = (text, labels) => {
  const part = folded(text), [whole, partial] = [[], []];
  for (const [node, label] of part ? labels.entries() : []) {
    if (folded(label) === part) label === text.trim() ? whole.unshift(node) : whole.push(node);
    else if (folded(label).includes(part)) partial.push(node);
  }
  return { whole, partial };
};
