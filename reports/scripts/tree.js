// Joins the boxes of the Part Manufacturing Tree, and sets each one level with those that lead to it.
import { all, byId, element } from "./dom.js";
import { featuresOf } from "./selection.js";

const GAP = 10;

export function drawTree(state, reasons) {
  const graph = document.querySelector(".graph");
  const nodes = all(".node", graph);
  const nodeOf = new Map(nodes.flatMap((node) => featuresOf(node).map((id) => [id, node])));
  const binding = folded(state.plan.precedence, nodeOf, nodes);
  const others = folded(state.plan.tree, nodeOf, nodes).filter((edge) => !binding.some((one) => one.key === edge.key));
  const direct = withoutShortcuts(binding);
  const used = new Set([...direct, ...others].map((edge) => edge.reason));
  byId("tree-key").append(...[...used].map((reason) => element("li", { className: reason }, reasons[reason] ?? reason)));
  byId("other-ways").parentElement.hidden = !others.length;

  function join() {
    const lit = (edge) => edge.from.matches(".selected") || edge.to.matches(".selected");
    // An edge that others imply is drawn only for the selection.
    const shown = [...binding.filter((edge) => direct.includes(edge) || lit(edge)), ...(byId("other-ways").checked ? others : [])];
    graph.querySelector("svg").replaceChildren(...shown.map((edge) => curve(edge, lit(edge), others.includes(edge))));
  }

  byId("other-ways").onchange = join;
  new ResizeObserver(() => requestAnimationFrame(() => {
    align(graph, direct);
    join();
  })).observe(byId("tree"));
  state.watch(() => {
    join();
    reveal(graph.parentElement, all(".node.selected", graph));
  });
}

function folded(edges, nodeOf, nodes) {
  const found = new Map();
  for (const { before, after, reason } of edges) {
    const [from, to] = [nodeOf.get(before), nodeOf.get(after)];
    const key = `${nodes.indexOf(from)} ${nodes.indexOf(to)}`;
    if (from !== to && !found.has(key)) found.set(key, { from, to, reason, key });
  }
  return [...found.values()];
}

function withoutShortcuts(edges) {
  const next = new Map(edges.map(({ from }) => [from, []]));
  edges.forEach(({ from, to }) => next.get(from).push(to));
  return edges.filter(({ from, to }) => {
    const reached = new Set(next.get(from).filter((node) => node !== to));
    for (const node of reached) if (node !== from) next.get(node)?.forEach((further) => reached.add(further));
    return !reached.has(to);
  });
}

/** A box moves down toward its parents, as far as the boxes below it still fit beside the longest column. */
function align(graph, edges) {
  const columns = all(".column", graph).map((column) => all(".node", column).map((node) => [node, node.offsetHeight + GAP]));
  const heightOf = (boxes) => boxes.reduce((sum, [, height]) => sum + height, 0);
  const tallest = Math.max(...columns.map(heightOf));
  const middles = new Map();
  for (const boxes of columns) {
    let [filled, spare] = [0, tallest - heightOf(boxes)];
    for (const [node, height] of boxes) {
      const parents = edges.filter((edge) => edge.to === node && middles.has(edge.from)).map((edge) => middles.get(edge.from));
      const wanted = parents.reduce((sum, middle) => sum + middle, 0) / (parents.length || 1) - height / 2;
      const drop = Math.max(0, Math.min(wanted - filled, spare));
      node.style.marginTop = `${drop}px`;
      middles.set(node, filled + drop + height / 2);
      [filled, spare] = [filled + drop + height, spare - drop];
    }
  }
}

function curve({ from, to, reason }, lit, other) {
  const middle = (node) => node.offsetTop + node.offsetHeight / 2;
  const right = (node) => node.offsetLeft + node.offsetWidth;
  let [x, y] = [right(from), middle(from)];
  let route = `M${x} ${y}`;
  const bend = (u, v) => `C${(x + u) / 2} ${y} ${(x + u) / 2} ${v} ${u} ${v}`;
  // On its way it slips between the boxes of other columns.
  for (const column of all(".graph .column").filter((one) => one.offsetLeft > x && right(one) < to.offsetLeft)) {
    const wanted = (y + middle(to)) / 2;
    const box = all(".node", column).find((node) => Math.abs(wanted - middle(node)) < (node.offsetHeight + GAP) / 2);
    const gap = box ? middle(box) + (Math.sign(wanted - middle(box) || 1) * (box.offsetHeight + GAP)) / 2 : wanted;
    route += `${bend(column.offsetLeft, gap)}H${right(column)}`;
    [x, y] = [right(column), gap];
  }
  const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
  path.setAttribute("d", `${route}${bend(to.offsetLeft - 6, middle(to))}h6m-5 -3l5 3l-5 3`);
  path.setAttribute("class", `${reason}${lit ? " selected" : ""}${other ? " other" : ""}`);
  return path;
}

/** Scrolls the tree's own frame, and never the page. */
function reveal(frame, nodes) {
  const inSight = ({ offsetTop: top, offsetLeft: left }) =>
    top >= frame.scrollTop && top < frame.scrollTop + frame.clientHeight - 20 &&
    left >= frame.scrollLeft - 60 && left < frame.scrollLeft + frame.clientWidth - 40;
  if (nodes.length && !nodes.some(inSight)) frame.scrollTo(nodes[0].offsetLeft - 60, nodes[0].offsetTop - 60);
}
