// The first lesson: follow one choice through the chain. picker.py describes the data.

function choose(n, r) {
  return range(r).reduce((value, i) => (value * (n - i)) / (i + 1), 1);
}

function* subsets(items, size) {
  if (size === 0) return yield [];
  for (let i = 0; i + size <= items.length; i++) {
    for (const rest of subsets(items.slice(i + 1), size - 1)) yield [items[i], ...rest];
  }
}

function score(scorer, members, ids) {
  if (scorer.kind === "edges") {
    scorer.known ??= new Set(scorer.edges.map(String));
    const ascending = [...ids].sort((a, b) => a - b);
    return [...subsets(ascending, scorer.h)].filter((ends) => !scorer.known.has(String(ends))).length;
  }
  const times = counts(scorer, members);
  return weigh(scorer, (column) => times[column] >= (scorer.kind === "all" ? members.length : 1));
}

function reductionLesson(section, data) {
  const partOf = data.parts.flatMap(({ members }, part) => members.map(() => part));
  const paint = painter(section);
  const loose = make("input", { type: "checkbox", "data-action": "loose" });
  const chips = [];
  let picks = [...data.best]; // Oldest first.

  const fair = () => data.subset || new Set(picks.map((m) => partOf[m])).size === data.k;

  function follow(members) {
    if (data.table) return data.table[[...members].sort((a, b) => a - b).join(" ")] ?? [[], []];
    const ids = data.ids.map((stage) => members.flatMap((member) => stage[member]));
    const whole = new Set(members.map((m) => partOf[m])).size === data.k;
    const values = data.scorers.map((scorer, stage) =>
      whole || scorer.kind === "any" ? score(scorer, members, ids[stage]) : undefined);
    return [ids, values];
  }

  // A new pick takes the place of one in its part. With two allowed, it ousts the oldest elsewhere.
  function pick(member) {
    const part = partOf[member];
    const crowded = (m) => picks.filter((other) => partOf[other] === partOf[m]).length > 1;
    const own = picks.find((m) => partOf[m] === part);
    const leaving = picks.includes(member) ? member
      : own === undefined ? picks.find(crowded)
      : loose.checked ? picks.find((m) => partOf[m] !== part) ?? own
      : own;
    set([...picks.filter((m) => m !== leaving), member]);
  }

  function set(members) {
    picks = members;
    update();
  }

  function ledgerRows(ids) {
    const { ledger } = data;
    const rows = ids[ledger.stage]?.map((id) => ledger.ids.indexOf(id));
    if (!rows || rows.includes(-1)) return [];
    const times = ledger.blocks.map((block) => counts(block, rows));
    return ledger.lines.map((line) => {
      const terms = range(line.high - line.low + 1).map((i) => line.low + i);
      const factors = range(rows.length + 1).map((t) =>
        sum(terms.map((r) => (r % 2 ? 1 : -1) * choose(t, r))));
      const value = weigh(ledger.blocks[line.block], (c) => factors[times[line.block][c]]);
      return { ...line, value };
    });
  }

  function ledgerTable(lines) {
    const promised = lines.some((line) => line.usual !== "");
    const rows = lines.map(({ label, value, usual }, i) => ({
      key: `term-${i}`,
      cells: promised ? [label, value, usual] : [label, value],
      style: typeof usual === "number" ? (usual === value ? "" : "bad") : usual ? "moves" : "",
    }));
    const total = [data.stages[data.ledger.stage].measure, sum(lines.map((line) => line.value))];
    rows.push({ key: "total", cells: promised ? [...total, ""] : total, style: "total" });
    return table("Term by term", promised ? ["now", "one a part"] : ["now"], rows);
  }

  function judge(values, lines, wrong) {
    const [, best] = follow(data.best);
    const last = data.stages.length - 1;
    const rival = data.proved ? "the best choice" : "the best choice found";
    if (!fair()) {
      const line = lines.find(({ penalty }) => penalty);
      const behind = best[last] - values[last];
      const lost = line ? `${shown(line.usual - line.value)} of the ${line.label} are lost. ` : "";
      const outcome = behind > 0 ? `The total is ${shown(behind)} below ${rival}.`
        : `Yet it is no worse than ${rival}${data.proved ? ": the reduction is wrong" : ""}.`;
      return [`Two from one part. ${lost}${outcome}`, true];
    }
    if (wrong > 0) {
      const outcome = values[wrong] === undefined ? "gives no valid witness" : "breaks its claim";
      return [`The step “${data.stages[wrong].name}” ${outcome} on this choice.`, true];
    }
    const ends = [0, last].map((i) => `${data.stages[i].measure} ${shown(values[i])}`).join(", ");
    const gap = Math.abs(best[last] - values[last]);
    const rank = gap ? `${shown(gap)} away from ${rival}` : `as good as ${rival}`;
    return [`${ends[0].toUpperCase()}${ends.slice(1)}: ${rank}.`, false];
  }

  function update() {
    const [ids, values] = follow(picks);
    const here = section.querySelector("article.current")?.dataset.stage;
    const claimed = data.stages.map(({ map }, i) =>
      map && values[i - 1] !== undefined ? map[1] + map[0] * values[i - 1] : undefined);
    const wrong = claimed.findIndex((claim, i) => claim !== undefined && claim !== values[i]);
    const rows = data.stages.map(({ name, measure }, i) => ({
      key: `value-${i}`,
      cells: [name, i === wrong ? `claimed ${shown(claimed[i])}` : measure, values[i]],
      style: i === wrong ? "bad" : String(i) === here ? "here" : "",
    }));
    const lines = data.ledger ? ledgerRows(ids) : [];
    const tables = [table("Along the chain", ["counts", "now"], rows)];
    // Where the target is on the slide, its terms matter most.
    const early = here === "" || Number(here) < data.ledger?.stage;
    if (lines.length) tables.splice(early ? 1 : 0, 0, ledgerTable(lines));
    section.querySelector(".numbers").replaceChildren(...tables);
    verdict(section, ...judge(values, lines, wrong));
    chips.forEach((chip, member) => chip.setAttribute("aria-pressed", picks.includes(member)));
    for (const member of picks) {
      // In a long part, scroll the pick into view.
      const [chip, list] = [chips[member], chips[member].parentNode];
      const top = chip.offsetTop - list.scrollTop;
      if (top < 0 || top + chip.offsetHeight > list.clientHeight) list.scrollTop = chip.offsetTop - 2;
    }
    paint({ ...ids, fair: fair() ? [0] : [] },
      Object.fromEntries(values.map((value, i) => [`value-${i}`, value])));
  }

  for (const { name, members } of data.parts) {
    const own = members.map((label, row) => {
      const member = chips.length + row;
      return button(label, { "data-member": member }, () => pick(member));
    });
    chips.push(...own);
    const style = members.length > 12 ? "part many" : "part";
    section.querySelector(".picker").append(
      make("div", { class: style, role: "group", "aria-label": `Part ${name}` },
        make("b", {}, name), make("div", {}, ...own)));
  }

  function random() {
    const order = range(partOf.length).map((m) => [Math.random(), m]).sort().map(([, m]) => m);
    set(data.subset ? order.slice(0, picks.length)
      : range(data.k).map((part) => order.find((m) => partOf[m] === part)));
  }

  const actions = section.querySelector(".actions");
  actions.append(
    button("Best", { "data-action": "best" }, () => set([...data.best])),
    button("Random", { "data-action": "random" }, random));
  if (data.cheat) {
    actions.append(
      button("Two from one part", { "data-action": "cheat" }, () => set([...data.cheat])),
      make("label", {}, loose, " A click may add a second to a part"));
  }

  // A vertex may lie in several members. Take the one that changes the choice least.
  onPick(section, (layer, id) => {
    const ids = data.ids[layer] ?? [];
    const now = picks.flatMap((member) => ids[member] ?? []);
    const kept = (member) => ids[member].filter((other) => now.includes(other)).length;
    const age = (member) => picks.findIndex((m) => partOf[m] === partOf[member]);
    const holders = range(ids.length).filter((member) => ids[member].includes(id));
    holders.sort((a, b) => kept(b) - kept(a) || age(a) - age(b));
    if (holders.length && !now.includes(id)) pick(holders[0]);
  });
  return update;
}
