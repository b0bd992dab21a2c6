// The tables of sites and of their groups.

const tabTitles = { line: "Lines", loop: "Loops", function: "Functions", variable: "Variables", site: "Sites" };

const matches = (name, filter = "") => name.toLowerCase().includes(filter.trim().toLowerCase());

/** The columns of one tab, without those that would be empty. @returns {Object<string, Column | Column[]>} */
function columnsFor(run, by, state) {
  const { rows } = run.tabs[by], { policy, title, misses } = run.subject(state);
  // A cell has room for few names, so those that the filter found come first.
  const list = (heading, key, style) => rows.some(row => row[key].length) && textColumn(heading,
    row => [...row[key]].sort((a, b) => matches(b, state.filter) - matches(a, state.filter)).join(", "), style);
  const source = textColumn({ loop: "Loop", function: "Function", variable: "Variable" }[by] ?? "Source",
    row => row.source, by === "function" || by === "variable" ? "name" : "");
  return {
    source: { ...source, link: row => run.placeOf(row) },
    name: by === "function" ? list("Inlined into", "callers", "name minor") : list("Function", "functions", "name minor"),
    kind: by === "site" && textColumn("Kind", row => row.kind, "minor"),
    expression: list("Expression", "expressions", "name code minor"),
    accesses: { ...numberColumn("Accesses", row => row.accesses), style: "number minor" },
    misses: numberColumn(title, row => row.counts[policy]),
    share: numberColumn("Share", row => row.counts[policy] / (misses || 1), formatShare),
    counts: run.data.columns.filter(name => name && name !== policy)
      .map(name => numberColumn(policyName(name), row => row.counts[name])),
    last: by === "site"
      ? { ...textColumn(`${run.data.lease_policy} lease`, row => d3.max(row.lengths)), show: row => row.lease, savesText: true }
      : { ...numberColumn("Sites", row => row.size), show: row => (row.members ? formatCount(row.size) : row.kind) },
  };
}

// A click anywhere in a row is one on its link.
function makeClickable(rows) {
  rows.classed("row", true).on("click", (_, index, nodes) => nodes[index].querySelector("a")?.click());
}

function markSelected(run, state) {
  const { at, site } = run.selection(state);
  d3.selectAll("#worst tr.row, #all tr.row").classed("selected", row => (row.members ? at && row.at === at : row === site));
}

function showWorst(parent, run, state) {
  const { by } = run.data, { source, name, expression, misses, share } = columnsFor(run, by, state);
  parent.append("h3").text(`The ${by}s with the most ${run.subject(state).counted}`);
  makeClickable(addTable(parent, [source, name, expression, misses, share].filter(Boolean),
    run.ranked(run.tabs[by].rows, state).slice(0, 7)));
}

// The table of all rows, of which only a page is ever in the document.
class Browser {
  static pageSize = 25;
  static fewMembers = 50;

  constructor(section, run) {
    this.run = run;
    this.hint = addHint(section, "");
    const fromTop = { page: null, open: null, all: null };
    addChoices(section.append("p"), "by", Object.keys(tabTitles), by => tabTitles[by], state => run.grouping(state),
      { ...fromTop, sort: null });
    const bar = section.append("p");
    const filter = bar.append("input").attr("type", "search").attr("placeholder", "Filter by name")
      .attr("aria-label", "Filter by name")
      .on("input", () => address.change({ ...fromTop, filter: filter.property("value") }, true));
    for (const [label, step] of [["Previous", -1], ["Next", 1]])
      bar.append("button").text(label).on("click", () => address.change({ page: this.clampPage(this.page + step) }));
    bar.append("button").text("CSV").on("click", () => saveCSV(this.by + "s", [this.columns.map(column => column.title),
      ...this.rows.map(row => this.columns.map(column => (column.savesText ? column.show : column.value)(row)))]));
    this.position = bar.append("span").attr("class", "hint").attr("role", "status");
    this.panel = section.append("div");

    address.watch(["filter"], state => filter.property("value", state.filter ?? ""));
    address.watch(["misses", "by", "filter", "sort", "page", "open", "all"], state => {
      // The control that was used is drawn anew, and keeps the keyboard.
      const controls = () => this.panel.selectAll("a, button").nodes();
      const used = controls().includes(document.activeElement) && d3.select(document.activeElement).datum();
      this.arrange(state);
      this.draw(state);
      controls().find(node => used && node.__data__ === (this.columns.find(c => c.title === used.title) ?? used))
        ?.focus({ preventScroll: true });
    });
  }

  clampPage(page) {
    return Math.max(1, Math.min(Math.trunc(page) || 1, Math.ceil(this.rows.length / Browser.pageSize)));
  }

  arrange(state) {
    const { run } = this;
    this.by = run.grouping(state);
    const named = columnsFor(run, this.by, state);
    this.columns = Object.values(named).flat().filter(Boolean);
    const chosen = this.columns.find(column => column.title === state.sort?.replace(/^-/, ""));
    this.key = chosen ?? named.misses;
    this.descends = !chosen || state.sort.startsWith("-");

    const isFound = row => [row.source, ...row.functions, ...row.callers, ...row.expressions]
      .some(name => matches(name, state.filter)) || row.members?.some(isFound);
    const collator = new Intl.Collator("en", { numeric: true });
    const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);
    this.rows = run.tabs[this.by].rows.filter(isFound).map(row => [this.key.value(row), row])
      .sort(([a], [b]) => (this.descends ? compare(b, a) : compare(a, b))).map(([, row]) => row);
    this.page = this.clampPage(+state.page);
  }

  draw(state) {
    const { run, by, columns } = this, { rows: all, count, missing } = run.tabs[by], panel = this.panel.html("");
    const start = (this.page - 1) * Browser.pageSize, page = this.rows.slice(start, start + Browser.pageSize);
    this.hint.text(`Shares are of the ${run.subject(state).counted}. ` +
      (run.data.results ? "After them come the other policies' misses, and then LRU's by kind. " : "") +
      (by === "site" ? "" : "Select a row to list its sites."));
    this.position.text(`${Math.min(start + 1, this.rows.length)} to ${start + page.length} of ${formatCount(this.rows.length)}`);
    if (missing)
      addNote(panel, "note: " + missing);

    const open = page.find(row => row.members && `${row.index}` === state.open);
    const members = open ? run.ranked(open.members, state).slice(0, state.all ? Infinity : Browser.fewMembers) : [];
    const rows = addTable(panel, columns, page.flatMap(row => (row === open ? [row, ...members] : [row])))
      .classed("member", row => open && !row.members).call(makeClickable);
    linkTo(rows.filter(row => row.members).select("a").attr("aria-expanded", row => row === open),
      row => ({ ...run.placeOf(row), by, open: row === open ? null : row.index, all: null }),
      changes => address.change(changes));
    if (open && open.size > members.length)
      this.addRest(rows.filter(row => row === (members[members.length - 1] ?? open)), open, members.length);

    const isKey = column => column === this.key;
    panel.selectAll("th").text("")
      .attr("aria-sort", column => (!isKey(column) ? null : this.descends ? "descending" : "ascending"))
      .append("button").text(column => column.title).on("click", column => {
        const descends = isKey(column) ? !this.descends : column.style.includes("number");
        address.change({ sort: (descends ? "-" : "") + column.title, page: null });
      });
    if (count > all.length)
      addHint(panel, leftOut(`the ${countOf(count - all.length, by)} with the fewest misses, which the filter cannot find`));
    markSelected(run, state);
  }

  // Accounts for the sites of `group` that are not among the `listed`, after the `last` row of those.
  addRest(last, group, listed) {
    const cell = this.panel.select("tbody").insert("tr", () => last.node().nextSibling).attr("class", "member")
      .append("td").attr("colspan", this.columns.length);
    const { members, size } = group;
    if (members.length > listed)
      cell.append("button").datum(this.run.ranked(members, address.read())[listed])
        .text(`Show ${formatCount(members.length - listed)} more`).on("click", () => address.change({ all: 1 }));
    if (size > members.length)
      cell.append("span").text(leftOut(countOf(size - members.length, "more site")));
  }
}
