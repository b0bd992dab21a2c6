// Lays out the page from its data.
"use strict";

function section(title, hint) {
  const main = d3.select("main");
  main.append("h2").text(title);
  if (hint)
    main.append("p").attr("class", "hint").text(hint);
  return main.append("div");
}

function showKinds(parent, data) {
  const counts = data.miss_kinds, all = counts.cold + counts.capacity + counts.conflict;
  const rows = [["Kind", "LRU's misses", "Share", "Cause"], ...Object.entries(data.causes).map(([kind, cause]) =>
    [kind, formatCount(counts[kind]), formatShare(counts[kind] / (all || 1)), cause])];
  const table = parent.append("table").attr("id", "kinds");
  rows.forEach((cells, i) => table.append("tr").selectAll(null).data(cells).join(i ? "td" : "th")
    .classed("number", (_, column) => column === 1 || column === 2).text(String));
  parent.append("p").text(data.savings);
}

function showSummary(data, views) {
  const [worst] = views.tabs[data.by].rows, share = formatShare(worst.misses / (data.misses || 1));
  const main = d3.select("main");
  const lru = data.results && data.results.find(result => result.policy === "lru").misses;
  const lead = main.append("p").attr("class", "lead");
  lead.append("b").text(worst.source);
  const subject = data.has_leases ? `With ${data.policy} leases` : `Under ${data.policy}`;
  lead.append("span").text(data.results
    ? ` has the most misses, ${share} of them. ${subject} the run has ${formatShare(data.misses / (lru || 1))} of LRU's misses.`
    : ` has the most reuses lost after it, ${share} of them. ${subject} ${formatCount(data.misses)} misses are predicted.`);
  if (data.notes)
    main.append("p").attr("class", "note").text(data.notes.trim());
  const pair = main.append("div").attr("class", "pair");
  if (data.results)
    drawMisses(pair, data.results);
  views.addWorst(pair.append("div"));
  if (data.results)
    showKinds(pair, data);
  else
    pair.append("p").attr("class", "hint").text(data.lost_reuses + " The figures are predicted, for the variable-size " +
      "cache. Give a trace to see where the misses fall, their kinds, LRU, OPT, and the cache over time.");
}

function showRun(data) {
  d3.select("#setting").text(`${data.cache}. ${formatCount(data.accesses)} accesses at ${formatCount(data.site_count)} sites.`);
  const views = new SiteViews(data);
  if (data.explanation) {
    showFindings(section("What to change"), data.explanation);
    d3.select("main").append("h2").text("Summary");
  }
  showSummary(data, views);
  views.addSource(section("Source", "Select a line or a site to see its reuse intervals. " +
    "A line shows the lease of its worst site.").attr("class", "pair source"));
  views.addTabs(section(data.results ? "Where the misses are" : "Where reuses are lost",
    (data.results ? `Misses are under ${data.policy}, then under each other policy, and then LRU's by kind. `
      : `Reuses are lost under ${data.policy}, after the place that a row names. `) + "Select a row to list its sites."));
  const [worst] = views.tabs[data.by].rows;
  views.select((worst.members && worst.members[0]) || views.sites[0]);

  if (data.curves)
    drawCurves(section("Miss-ratio curves", data.sampled &&
      `Estimated from samples, because the run is long: ${data.sampled.map(name => curveLabels[name]).join("; ")}. ` +
      "'carl curve' gives the exact curves."), data);
  if (data.timelines) {
    const pair = section("The cache over time", "A line is vacant once its lease has expired. With none vacant, a miss " +
      "must evict a leased line. Dashed rules mark where a scope is first entered, and dotted ones PRL's phases.")
      .attr("class", "pair");
    for (const draw of [drawVacancy, drawSpectrum])
      for (const timeline of data.timelines)
        draw(pair, data, timeline);
  }
}

// Charts and lists one table of misses, whose rows are each a `noun`.
function showMisses(misses, { name, title, noun, heading }) {
  const mean = "geometric mean", names = Object.keys(misses);
  const policies = Object.keys(misses[names[0]]).filter(p => p !== "lru" && names.every(name => p in misses[name]));
  const ratio = (name, policy) => (name === mean
    ? Math.exp(d3.mean(names, each => Math.log(ratio(each, policy))))
    : misses[name][policy] / misses[name].lru);
  drawSuite(d3.select("main"), [...names, mean], policies, ratio, { name, title, noun });
  const table = section(heading).append("table");
  const rows = [[noun, "LRU's misses", ...policies], ...[...names, mean].map(name =>
    [name, name === mean ? "" : formatCount(misses[name].lru), ...policies.map(p => ratio(name, p).toFixed(3))])];
  rows.forEach((cells, i) => table.append("tr").selectAll(null).data(cells).join(i ? "td" : "th")
    .classed("number", (_, column) => column).text(String));
}

function showSuite({ kernels, dataset, type, caches, inputs }) {
  const title = "Misses relative to LRU";
  if (kernels) {
    d3.select("#setting").text([dataset && `${dataset} dataset`, type].filter(Boolean).join(", "));
    showMisses(kernels, { name: "polybench", title, noun: "Kernel", heading: "Figures" });
    return;
  }
  d3.select("#setting").text(
    `Misses on the ${inputs === "short" ? "short " : ""}test inputs; leases are from the training inputs`);
  for (const [size, { programs }] of Object.entries(caches))
    showMisses(programs, {
      name: `benchmarks-${size}`, title: `${title} in the ${size} cache`, noun: "Program", heading: `Figures for ${size}`,
    });
}

const reportData = JSON.parse(document.getElementById("data").textContent);
document.title = reportData.title + " - Carl";
d3.select("h1").text(reportData.title);
if (reportData.suite)
  showSuite(reportData.suite);
else
  showRun(reportData);
