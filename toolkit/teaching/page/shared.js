"use strict";
// What both lessons use. Text reaches the page only as text nodes, never as markup.

const sum = (values) => values.reduce((total, value) => total + value, 0);
const range = (n) => [...Array(n).keys()];
const shown = (value) =>
  typeof value === "number" ? (value + 0).toLocaleString("en-US").replace("-", "−") : value ?? "–";

function make(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function button(label, attributes, action) {
  const node = make("button", attributes, label);
  node.addEventListener("click", action);
  return node;
}

// Each row is {key, cells, style}.
function table(caption, head, rows) {
  const line = ({ key, cells: [name, ...rest], style = "" }) =>
    make("tr", { "data-row": key, class: style }, make("th", { scope: "row" }, name),
      ...rest.map((value) => make("td", {}, shown(value))));
  const top = make("tr", {}, make("th", { scope: "col" }, make("b", {}, caption)),
    ...head.map((name) => make("th", { scope: "col" }, name)));
  return make("table", {}, make("thead", {}, top), make("tbody", {}, ...rows.map(line)));
}

// For each column of a packed matrix, how many of the given rows have a 1 there.
function counts(matrix, rows) {
  return matrix.weights.map((_, column) =>
    sum(rows.map((row) => (parseInt(matrix.rows[row][column >> 2], 16) >> (3 - (column & 3))) & 1)));
}

function weigh(matrix, factor) {
  return sum(matrix.weights.map((weight, column) => weight * factor(column)));
}

function verdict(section, text, bad) {
  const node = section.querySelector(".verdict");
  node.textContent = text;
  node.classList.toggle("bad", bad);
}

// Returns a function that shows the marks whose conditions hold, and fills in live numbers.
function painter(section) {
  const marks = [...section.querySelectorAll("[data-when]")].map((node) => ({
    node,
    conditions: node.dataset.when.split(";").map((condition) => {
      const [layer, low, high, ...ids] = condition.split(" ");
      return { layer, low: Number(low), high: Number(high), ids: ids.map(Number) };
    }),
  }));
  return (chosen, numbers) => {
    for (const { node, conditions } of marks) {
      const holds = conditions.every(({ layer, low, high, ids }) => {
        const count = ids.filter((id) => chosen[layer]?.includes(id)).length;
        return low <= count && count <= high;
      });
      if (holds) node.removeAttribute("display");
      else if (!node.hasAttribute("display")) node.setAttribute("display", "none");
    }
    for (const node of section.querySelectorAll("[data-live]")) {
      node.textContent = shown(numbers[node.dataset.live]);
    }
  };
}

function onPick(section, action) {
  section.addEventListener("click", ({ target }) => {
    const [layer, id] = target.dataset?.pick?.split(" ") ?? [];
    if (layer) action(layer, Number(id));
  });
}
