// Shows what `carl explain` found.

/** `pieces` are plain text, or the file and line of a place that the text cites. */
function addProse(parent, pieces) {
  for (const piece of pieces)
    if (Array.isArray(piece))
      linkTo(parent.append("a").text(piece.join(":")), () => ({ at: piece.join(":"), site: null }));
    else
      parent.append("span").text(piece);
}

// Sets a finding's count beside the figures that the tables have for the same lines.
function addFindingRows(parent, run, finding) {
  const maxRows = 5, isShared = finding.kind === "false-sharing";
  const rows = finding.rows.map(([index, misses]) => ({ line: run.tabs.line.rows[index], misses }))
    .filter(row => row.line).sort((a, b) => b.misses - a.misses).slice(0, maxRows);
  const rest = finding.misses - d3.sum(rows, row => row.misses);
  if (rest)
    rows.push({ misses: rest });
  addTable(parent, [
    { ...textColumn("Source", ({ line }) => line?.source ?? "Elsewhere"), link: ({ line }) => line && run.placeOf(line) },
    numberColumn(isShared ? "Misses from sharing" : "In this finding", row => row.misses),
    textColumn(isShared ? "Other LRU misses there" : "All LRU misses there",
      ({ line }) => (line ? formatCount(line.counts.lru) : ""), "number"),
  ], rows);
}

const countShared = explanation => (explanation?.false_sharing ?? 0) + (explanation?.true_sharing ?? 0);

// Findings count LRU's misses less the prefetched ones, and with those that threads cause each other.
function describeFindingsCount(run, explanation) {
  const { misses, levels, prefetched } = explanation, shared = countShared(explanation), lru = run.subject({ misses: "lru" });
  const changes = [prefetched && `less ${formatCount(prefetched)} that the program prefetches`,
    shared && `plus ${formatCount(shared)} that threads cause each other`].filter(Boolean);
  return `Findings count ${lru.counted}, whichever misses the other views show.` +
    (changes.length ? ` Their ${formatCount(misses)} are the ${formatCount(lru.misses)} of those views, ${changes.join(", ")}.` : "") +
    " Each ends with the tables' rows for its misses, which may be lines of a library that your own line calls." +
    (levels ? " Lower levels appear only here." : "");
}

function showFindings(section, run) {
  const { explanation } = run.data, { summary, notes, findings, levels, omitted } = explanation;
  section.append("p").text(summary);
  addHint(section, describeFindingsCount(run, explanation));
  if (levels)
    addTable(section, [
      textColumn("Level", level => level.name), numberColumn("Size", level => level.cache.size, formatBytes),
      numberColumn("Misses", level => level.misses),
      numberColumn("Foreseen by prefetchers", level => level.hidden / (level.misses || 1), formatShare),
    ], levels);
  for (const note of notes)
    addProse(addNote(section, ""), note);
  findings.forEach((finding, index) => {
    // Only the first is open, so that the rest of the report stays in sight.
    const item = section.append("details").property("open", !index), head = item.append("summary");
    addProse(head.append("b"), [`${finding.kind} at `, ...finding.place]);
    addProse(head, [": ", ...finding.cost]);
    for (const key of ["cover", "cause", "advice"])
      addProse(item.append("p"), finding[key]);
    addFindingRows(item, run, finding);
  });
  if (omitted)
    addHint(section, `'carl explain --top 0' lists ${countOf(omitted, "more finding")}.`);
}
