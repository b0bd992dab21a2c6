// What is known of the selected site.

const describeSite = site => [site.kind, ...site.expressions].join(" ");

// Looks back from the site's misses.
function addLastUses(parent, run, site, subject) {
  const misses = site.counts[subject.policy], uses = site.detail.uses?.[subject.policy];
  if (!uses)
    return addHint(parent, run.data.results ? `The simulation of ${subject.label} does not tell where data was last used.`
      : "A profile does not tell where this site's data was last used. Give a trace.");
  if (!misses)
    return;
  const [unused, ...earlier] = uses;
  const rows = earlier.map(([rank, count, interval]) => ({ from: run.sites[rank], count, interval })).filter(row => row.from);
  rows.push({ label: "Nowhere: its first use", count: unused });
  rows.sort((a, b) => b.count - a.count).push({ label: "Other sites", count: misses - d3.sum(rows, row => row.count) });
  parent.append("h3").text("Where the data that it misses was last used");
  addTable(parent.append("div").attr("id", "uses"), [
    { ...textColumn("Last used at", row => row.label ?? row.from.source), link: ({ from }) => from && run.placeOf(from) },
    textColumn("By", ({ from }) => (from === site ? "this site" : from ? describeSite(from) : ""), "name minor"),
    numberColumn("Misses", row => row.count),
    textColumn("Accesses ago", row => (row.interval ? formatCount(row.interval) : ""), "number"),
  ], rows.filter(row => row.count));
  if (rows.some(row => row.interval))
    addHint(parent, "Each time is a mean" + (run.data.is_filtered ? ", and counts only what reaches this cache." : "."));
}

// The other sites of the line, of which unrolling can make hundreds.
function addNeighbours(parent, run, site, state) {
  const { policy } = run.subject(state), sites = run.ranked(site.line.members, state);
  const chooser = parent.append("p").text(`This line has ${countOf(site.line.size, "site")}: `).append("select")
    .attr("aria-label", "Site").on("change", () => {
      address.change(run.placeOf(sites[chooser.property("selectedIndex")]));
      parent.select("select").node().focus();
    });
  chooser.selectAll("option").data(sites).join("option").property("selected", each => each === site)
    .text(each => `${describeSite(each)} (${formatCount(each.counts[policy])})`);
}

function showDetail(parent, run, state) {
  const { at, site } = run.selection(state), subject = run.subject(state);
  if (!site)
    return addHint(parent, at ? `The page has no load or store at ${at}.` : "No load or store ran.");
  if (site.line?.members.length > 1)
    addNeighbours(parent, run, site, state);
  parent.append("p").call(p => p.append("b").text(`${site.source}, ${describeSite(site)}`))
    .append("span").text(site.functions.length ? " in " + site.functions : "");
  parent.append("p").text(`${countOf(site.accesses, "access", "accesses")}; ${subject.counted}: ` +
    formatCount(site.counts[subject.policy]) + (subject.hasLeases ? `; lease: ${site.lease}` : ""));
  if (!site.detail)
    return addHint(parent, leftOut("this site's earlier and later uses"));
  addLastUses(parent, run, site, subject);
  drawHistogram(parent, site.detail, subject.hasLengths ? site.lengths : []);
  if (subject.hasLeases && run.data.worths)
    drawWorth(parent, run.data.worths[site.curve]);
}
