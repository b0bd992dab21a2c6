// The source, with each line's figures in its margin.

class Listing {
  constructor(parent, run) {
    this.run = run;
    const { files, omitted_lines: omitted } = run.data;
    for (const file of files)
      file.rows = file.lines.sort(([a], [b]) => a - b).map(([number, text]) => {
        const at = `${file.name}:${number}`;
        return { file, number, text, at, group: run.lines.get(at) };
      });
    this.places = new Map(files.flatMap(file => file.rows.map(row => [row.at, row])));

    this.chooser = parent.append("select").attr("aria-label", "Source file").on("change", () => {
      const { rows } = files[this.chooser.property("selectedIndex")];
      const [worst] = run.ranked(rows.map(row => row.group).filter(Boolean), address.read());
      address.change({ at: (worst ?? rows[0]).at, site: null });
    });
    this.chooser.selectAll("option").data(files).join("option").text(file => file.path);
    this.frame = parent.append("div").attr("id", "listing");
    if (omitted)
      addHint(parent, leftOut(`${countOf(omitted, "line")} of source with the fewest misses`));
    if (run.tabs.line.count > run.tabs.line.rows.length)
      addHint(parent, leftOut("the figures of the lines with the fewest misses, whose margin is empty"));
    address.watch(["misses", "at", "site"], state => this.select(state));
  }

  draw(file, state) {
    const { run } = this, { policy, title, misses, hasLeases } = run.subject(state);
    this.chooser.property("selectedIndex", run.data.files.indexOf(file));
    this.frame.html("");
    if (file.problem)
      addNote(this.frame, file.problem);
    const margin = (heading, style, show) => textColumn(heading, ({ group }) => (group ? show(group) : ""), style);
    this.rows = addTable(this.frame, [
      margin("Accesses", "number minor", group => formatCount(group.accesses)),
      margin(title, "number misses", group => formatCount(group.counts[policy])),
      hasLeases && margin("Lease", "minor", group => run.ranked(group.members, state)[0]?.lease),
      textColumn("Line", row => row.number, "number line"), textColumn("", row => row.text, "code"),
    ].filter(Boolean), file.rows);
    // The frame scrolls, under the headings.
    this.frame.select(".table").attr("class", null);
    this.rows.classed("gap", (row, index) => index && file.rows[index - 1].number + 1 !== row.number)
      .filter(row => row.group).classed("row", true)
      .on("click", ({ at }) => address.change({ at, site: null }))
      .select(".misses").style("background",
        ({ group }) => `rgba(213, 94, 0, ${0.6 * Math.sqrt(group.counts[policy] / (misses || 1))})`);
    this.rows.on("keydown", (_, index) => this.step(file.rows, index));
  }

  // Tab stops only at the selected line, and the arrow keys select the next one that has figures.
  step(rows, index) {
    const ahead = { ArrowDown: rows.slice(index + 1), ArrowUp: rows.slice(0, index).reverse() }[d3.event.key];
    const next = ahead?.find(row => row.group);
    if (!next)
      return;
    d3.event.preventDefault();
    address.change({ at: next.at, site: null }, true);
    this.rows.filter(row => row === next).node().focus({ preventScroll: true });
  }

  select(state) {
    const place = this.places.get(this.run.selection(state).at), subject = this.run.subject(state);
    const file = place?.file ?? this.file ?? this.run.data.files[0];
    if (file !== this.file || subject !== this.subject)
      this.draw(file, state);
    Object.assign(this, { file, subject });
    const stop = place ?? file.rows[0];
    const selected = this.rows.attr("tabindex", row => (row === stop ? 0 : -1))
      .classed("selected", row => row === place).filter(".selected").node();
    const frame = this.frame.node(), half = frame.clientHeight / 2;
    if (selected && Math.abs(selected.offsetTop - frame.scrollTop - half) > half - 40)
      frame.scrollTop = selected.offsetTop - half;
  }
}
