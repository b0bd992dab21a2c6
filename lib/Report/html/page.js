// Lays out the page from its data.

/** Adds a part that `show` draws anew whenever one of `keys` changes in the address. */
function addView(parent, run, keys, show) {
  const view = parent.append("div");
  address.watch(keys, state => show(view.html(""), run, state));
  return view;
}

function showLead(parent, run, state) {
  const { results, by } = run.data, subject = run.subject(state), [worst] = run.ranked(run.tabs[by].rows, state);
  const lru = results?.find(result => result.policy === "lru").misses;
  const lead = parent.append("p").attr("class", "lead")
    .text(`${results ? "The run has" : "Carl predicts"} ${formatCount(subject.misses)} ${subject.counted}` +
      (lru && subject.policy !== "lru" ? `, ${formatShare(subject.misses, lru)} of LRU's. ` : ". "));
  if (!worst?.counts[subject.policy])
    return;
  linkTo(lead.append("b").append("a").text(worst.source), () => run.placeOf(worst, state));
  lead.append("span").text(` has the most, ${formatShare(worst.counts[subject.policy], subject.misses)} of them.`);
}

function showSummary(section, run) {
  const { data } = run;
  addView(section, run, ["misses"], showLead);
  if (countShared(data.explanation))
    addNote(section, `Threads cause each other ${countOf(countShared(data.explanation), "more miss", "more misses")}, ` +
      "which only the findings count.");
  const pair = section.append("div").attr("class", "pair");
  if (data.results)
    drawMisses(pair, data.results);
  addView(pair, run, ["misses"], showWorst).attr("id", "worst");
  if (!data.results)
    return addHint(pair, data.lost_reuses + " The figures are predicted, for the variable-size cache. Give a trace to " +
      "see where the misses fall, their kinds, LRU, OPT, and the cache over time.");
  const kinds = Object.keys(data.causes), countAt = kind => data.miss_kinds[kind], all = d3.sum(kinds, countAt);
  addTable(pair.append("div").attr("id", "kinds"), [
    textColumn("Kind", String), numberColumn("LRU misses", countAt),
    numberColumn("Share", countAt, count => formatShare(count, all)), textColumn("Cause", kind => data.causes[kind], "words"),
  ], kinds);
  pair.append("p").text(data.savings);
}

function showSource(section, run) {
  const hint = addHint(section, ""), pair = section.append("div").attr("class", "pair source");
  if (run.data.files.length) {
    address.watch(["misses"], state => hint.text(`The margin has each line's ${run.subject(state).counted}. ` +
      "Select a line, or use the arrow keys, to see its worst site" +
      (run.subject(state).hasLeases ? ", whose lease is the one in the margin." : ".")));
    new Listing(pair.append("div"), run);
  } else {
    hint.attr("class", "note").text("No source lines are known. Compile with -g.");
  }
  addView(pair, run, ["misses", "at", "site"], showDetail).attr("id", "detail").attr("tabindex", -1);
}

function showRun(run) {
  const { data } = run, main = d3.select("main");
  d3.select("#setting").text(`${data.explanation?.levels ? "L1 is " : ""}${data.cache}. ` +
    `${countOf(data.accesses, "access", "accesses")} at ${countOf(data.site_count, "site")}.`);
  if (run.subjects.length > 1)
    addChoices(main.append("p").attr("id", "switch").text("Misses under "), "misses", run.subjects.map(each => each.policy),
      misses => run.subject({ misses }).label, state => run.subject(state).policy, { page: null });
  if (data.notes)
    addNote(main, data.notes.trim());

  // A page that was made for LRU opens on what to change, and any other on how its policy does.
  const opening = [
    () => showSummary(addSection("summary", "Summary"), run),
    () => data.explanation && showFindings(addSection("findings", "What to change"), run),
  ];
  for (const show of data.policy === "lru" ? opening.reverse() : opening)
    show();
  showSource(addSection("source", "Source"), run);
  new Browser(addSection("all", data.results ? "Where the misses are" : "Where reuses are lost"), run);
  address.watch(["misses", "at", "site"], state => markSelected(run, state));
  if (data.results)
    addView(addSection("time", "Misses over time"), run, ["misses"], showMissesOverTime);
  if (data.curves)
    showCurves(addSection("curves", "Miss-ratio curves"), run);
  if (data.timelines)
    showLeaseCache(addSection("cache", "The lease cache over time"), data);

  const { at, site } = address.read();
  if (at || site)
    document.getElementById("source").scrollIntoView();
}

const reportData = JSON.parse(document.getElementById("data").textContent);
document.title = reportData.title + " - Carl";
d3.select("h1").text(reportData.title);
if (reportData.suite)
  showSuite(reportData.suite);
else
  showRun(new Run(reportData));
