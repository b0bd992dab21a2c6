// The tables of sites and of their groups, and the source listing, which share one selection.
"use strict";

const tabTitles = { line: "Lines", loop: "Loops", function: "Functions", variable: "Variables", site: "Sites" };

// A row of a table is a site, or a group of sites, which has `members`.
class SiteViews {
  constructor(data) {
    this.data = data;
    this.sites = data.sites.map(
      ([source, name, kind, [accesses, misses, ...counts], expression, lease, lengths, curve], index) => ({
        index, source, name: data.functions[name], functions: [data.functions[name]], callers: [],
        expressions: expression ? [expression] : [], kind, accesses, misses, counts, lease, lengths, curve,
      }));
    for (const file of data.files)
      for (const line of file.lines)
        for (const index of line[2] || [])
          Object.assign(this.sites[index], { file, line });
    this.tabs = { site: { rows: this.sites, count: data.site_count } };
    for (const [by, tab] of Object.entries(data.groups))
      this.tabs[by] = {
        ...tab, rows: tab.rows.map(([source, functions, callers, expressions, [accesses, misses, ...counts], size, members]) => ({
          source, functions, callers, expressions, accesses, misses, counts, size,
          members: members.map(index => this.sites[index]),
        })),
      };
    this.missTitle = data.results ? "Misses" : "Lost after";
  }

  // The columns of one tab, without those that would be empty.
  columnsFor(by) {
    const { data } = this, { rows } = this.tabs[by];
    const text = (title, value, style) => ({ title, value, style, show: value });
    const list = (title, key, style) => rows.some(row => row[key].join("")) &&
      text(title, row => [...new Set(row[key])].join(", "), style);
    const number = (title, value, format = formatCount) =>
      ({ title, value, style: "number", show: row => format(value(row)) });
    const source = text({ loop: "Loop", function: "Function", variable: "Variable" }[by] || "Source", row => row.source,
      by === "function" || by === "variable" ? "name" : "place");
    const counted = data.results ? [...data.results.map(result => result.policy), ...data.columns] : [];
    return {
      source,
      name: by === "function" ? list("Inlined into", "callers", "name") : list("Function", "functions", "name"),
      kind: by === "site" && text("Kind", row => row.kind),
      expression: list("Expression", "expressions", "name code"),
      accesses: number("Accesses", row => row.accesses),
      misses: number(this.missTitle, row => row.misses),
      share: number("Share", row => row.misses / (data.misses || 1), formatShare),
      counts: counted.map((title, i) => title && title !== data.policy && number(title, row => row.counts[i])),
      last: by === "site" ? { ...text("Lease", row => d3.max(row.lengths)), show: row => row.lease, isShown: true }
        : { ...number("Sites", row => row.size), show: row => (row.members ? formatCount(row.size) : row.kind) },
    };
  }

  // Selecting a group selects its worst site. If `expands`, it also lists its sites or hides them again.
  addTable(parent, columns, expands) {
    const table = parent.append("table");
    const headings = table.append("thead").append("tr").selectAll("th").data(columns).join("th")
      .attr("class", column => column.style).text(column => column.title);
    const body = table.append("tbody");
    let open;
    const show = rows => {
      const choose = row => {
        const site = row.members ? row.members[0] : row;
        if (expands && row.members) {
          open = row === open ? null : row;
          show(rows);
        }
        if (site)
          this.select(site, !(expands && row.members));
      };
      body.selectAll("tr").data(rows.flatMap(row => (row === open ? [row, ...row.members] : [row]))).join("tr")
        .attr("class", "site").attr("tabindex", 0)
        .attr("aria-expanded", row => (expands && row.members ? row === open : null))
        .classed("member", row => open && open.members.includes(row))
        .classed("selected", row => row === this.selected)
        .on("click", choose).on("keydown", row => d3.event.key === "Enter" && choose(row))
        .selectAll("td").data(row => columns.map(column => ({ column, row }))).join("td")
        .attr("class", ({ column }) => column.style)
        .attr("title", ({ column, row }) => (/name/.test(column.style) ? column.value(row) : null))
        .text(({ column, row }) => column.show(row));
    };
    return { headings, show };
  }

  addWorst(parent) {
    const { by } = this.data, { source, name, expression, misses, share } = this.columnsFor(by);
    parent.attr("id", "worst").append("h3")
      .text(this.data.results ? `Misses by ${by}, under ${this.data.policy}` : `Reuses lost after each ${by}`);
    this.addTable(parent, [source, name, expression, misses, share].filter(Boolean)).show(this.tabs[by].rows.slice(0, 7));
  }

  addTabs(parent) {
    const buttons = parent.attr("id", "all").append("p").attr("role", "tablist").selectAll("button")
      .data(Object.keys(tabTitles)).join("button").attr("role", "tab").text(by => tabTitles[by]);
    const panel = parent.append("div").attr("role", "tabpanel");
    const open = by => {
      buttons.classed("selected", each => each === by).attr("aria-selected", each => each === by);
      this.addAll(panel.html(""), by);
    };
    buttons.on("click", open);
    open(this.data.by);
  }

  // Only a page of rows is ever in the document.
  addAll(parent, by) {
    const pageSize = 25, named = this.columnsFor(by), { rows, count, missing } = this.tabs[by];
    const columns = Object.values(named).flat().filter(Boolean);
    if (missing)
      parent.append("p").attr("class", "note").text("note: " + missing);
    const bar = parent.append("p");
    const filter = bar.append("input").attr("type", "search").attr("placeholder", "Filter by name")
      .style("margin-right", "12px").on("input", () => arrange());
    bar.append("button").text("Previous").on("click", () => turnTo(start - pageSize));
    bar.append("button").text("Next").on("click", () => turnTo(start + pageSize));
    bar.append("button").text("CSV").on("click", () =>
      saveCSV(by + "s", [columns.map(column => column.title),
        ...shown.map(row => columns.map(column => (column.isShown ? column.show(row) : column.value(row))))]));
    const position = bar.append("span").attr("class", "hint");
    const { headings, show } = this.addTable(parent.append("div").style("overflow-x", "auto"), columns, true);
    if (count > rows.length)
      parent.append("p").attr("class", "hint")
        .text(`The ${formatCount(count - rows.length)} ${by}s with the fewest are left out to keep the page small.`);

    let shown, start = 0, key = named.misses, descending = true;
    const turnTo = next => {
      if (next >= 0 && next < shown.length)
        start = next;
      show(shown.slice(start, start + pageSize));
      position.text(`${Math.min(start + 1, shown.length)} to ${Math.min(start + pageSize, shown.length)} of ${formatCount(shown.length)}`);
    };
    const collator = new Intl.Collator("en", { numeric: true });
    const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);
    const arrange = () => {
      const wanted = filter.property("value").toLowerCase();
      shown = rows.filter(row => [row.source, ...row.functions, ...row.expressions].join(" ").toLowerCase().includes(wanted))
        .sort((a, b) => (descending ? -1 : 1) * compare(key.value(a), key.value(b)));
      headings.attr("aria-sort", column => (column !== key ? "none" : descending ? "descending" : "ascending"));
      turnTo(start = 0);
    };
    headings.on("click", column => {
      descending = column === key ? !descending : column.style === "number";
      key = column;
      arrange();
    });
    arrange();
  }

  addSource(parent) {
    const { files, omitted_files: omitted } = this.data, left = parent.append("div");
    this.detail = parent.append("div").attr("id", "detail");
    if (!files.length)
      return left.append("p").attr("class", "note").text("No source lines are known. Compile with -g.");
    this.chooser = left.append("select").attr("aria-label", "Source file")
      .on("change", () => this.showFile(files[this.chooser.property("selectedIndex")]));
    this.chooser.selectAll("option").data(files).join("option").text(file => file.path);
    this.listing = left.append("div").attr("id", "listing");
    if (omitted)
      left.append("p").attr("class", "hint").text(`${omitted} more files are left out to keep the page small.`);
    this.showFile(files[0]);
  }

  showFile(file) {
    if (this.file === file)
      return;
    this.file = file;
    this.chooser.property("selectedIndex", this.data.files.indexOf(file));
    this.listing.html("");
    if (file.problem)
      this.listing.append("p").attr("class", "note").text(file.problem);
    const table = this.listing.append("table");
    table.append("tr").selectAll("th").data(["Accesses", this.missTitle, "Lease", "", ""]).join("th").text(String);
    const rows = table.selectAll(null).data(file.lines).join("tr").classed("site", line => line[2])
      .style("border-top", (line, i) => (i && file.lines[i - 1][0] + 1 !== line[0] ? "1px dashed #9aa3b0" : null))
      .on("click", line => line[2] && this.select(this.sites[line[2][0]]));
    const sum = (line, key) => d3.sum(line[2] || [], index => this.sites[index][key]);
    const cell = (style, text) => rows.append("td").attr("class", style).text(text);
    cell("number", line => line[2] && formatCount(sum(line, "accesses")));
    cell("number", line => line[2] && formatCount(sum(line, "misses")))
      .style("background", line => `rgba(213, 94, 0, ${0.6 * Math.sqrt(sum(line, "misses") / (this.data.misses || 1))})`);
    cell("lease", line => line[2] && this.sites[line[2][0]].lease);
    cell("number line", line => line[0]);
    cell("code", line => line[1]);
  }

  select(site, reveal) {
    this.selected = site;
    if (site.file)
      this.showFile(site.file);
    d3.selectAll("tr.site").classed("selected", each => each === site || each === site.line);
    const row = document.querySelector("#listing tr.selected"), listing = row && this.listing.node();
    if (row && Math.abs(row.offsetTop - listing.scrollTop - listing.clientHeight / 2) > listing.clientHeight / 2 - 30)
      listing.scrollTop = row.offsetTop - listing.clientHeight / 2;

    const detail = this.detail.html("");
    detail.append("p").call(p => p.append("b").text(`${site.source}, ${[site.kind, ...site.expressions].join(" ")}`))
      .append("span").text(site.name ? " in " + site.name : "");
    detail.append("p").text(`${formatCount(site.accesses)} accesses, ${formatCount(site.misses)} ` +
      `${this.data.results ? "misses" : "reuses lost after it"}, lease ${site.lease}`);
    const histogram = this.data.histograms[site.index];
    if (histogram)
      drawHistogram(detail, site, histogram);
    else
      detail.append("p").attr("class", "hint").text("Its histogram is left out to keep the page small.");
    if (this.data.worths)
      drawWorth(detail, this.data.worths[site.curve]);
    if (site.line && site.line[2].length > 1)
      detail.append("p").attr("class", "hint").text("On this line: ").selectAll("button")
        .data(site.line[2].slice(0, 10).map(index => this.sites[index])).join("button")
        .classed("selected", each => each === site)
        .text(each => `${each.kind} ${each.expressions[0] || ":" + each.source.split(":").pop()}`)
        .on("click", each => this.select(each));
    if (reveal)
      detail.node().scrollIntoView({ block: "nearest" });
  }
}
