// The charts whose x axis is the run: its misses, and the lease cache's lines.

const timeUnit = data => (data.is_filtered ? "requests to the cache" : "accesses");
const timeAxis = (chart, x) => d3.axisBottom(x).ticks(chart.width / 100).tickFormat(formatShort);

function showMissesOverTime(parent, run, state) {
  const { data } = run, subject = run.subject(state);
  if (!subject.slices)
    return addHint(parent, `The simulation of ${subject.label} does not tell when its misses happen.`);
  const unit = timeUnit(data);
  const drawn = run.subjects.filter(each => each.slices);
  const ends = subject.slices.map(([end]) => end), startOf = index => (ends[index - 1] ?? 0) + 1;
  const span = index => `${unit} ${formatCount(startOf(index))} to ${formatCount(ends[index])}`;
  const worstOf = index => run.sites[subject.slices[index][2]];
  const peak = d3.scan(subject.slices.map(([, misses]) => -misses));

  const lead = parent.append("p").text(`The ${formatCount(subject.misses)} ${subject.counted} ` +
    `peak at ${formatCount(subject.slices[peak][1])}, in ${span(peak)}`);
  if (worstOf(peak)) {
    lead.append("span").text(", where the worst site is ");
    linkTo(lead.append("a").text(worstOf(peak).source), () => run.placeOf(worstOf(peak)));
  }
  lead.append("span").text(".");
  addChart(parent, {
    name: "misses-over-time", title: `Misses in each ${formatCount(ends[0])} ${unit}`,
    rows: () => [["until", ...drawn.map(each => each.policy)],
      ...ends.map((end, index) => [end, ...drawn.map(each => each.slices[index][1])])],
  }, chart => {
    const styleOf = each => ({ label: each.label, color: colorOf(each.policy), width: each === subject ? 2 : 1 });
    chart.legend(drawn.map(styleOf));
    const x = d3.scaleLinear([0, ends[ends.length - 1]], [chart.left, chart.right]);
    const most = d3.max(drawn, each => d3.max(each.slices, slice => slice[1])) || 1;
    const y = d3.scaleLinear([0, most], [chart.bottom, chart.top]).nice(5), yTicks = y.ticks(5).filter(Number.isInteger);
    chart.grid([], yTicks.map(y));
    const steps = d3.line().curve(d3.curveStepBefore).x(slice => x(slice[0])).y(slice => y(slice[1]));
    for (const each of drawn) {
      const { color, width } = styleOf(each);
      chart.line(steps([[0, 0], ...each.slices, [x.domain()[1], 0]]), color, width)
        .attr("fill", each === subject ? color : "none").attr("fill-opacity", 0.25);
    }
    chart.axes(timeAxis(chart, x), d3.axisLeft(y).tickValues(yTicks).tickFormat(formatShort), `Time, in ${unit}`, "Misses");
    chart.readOut(ends.map((end, index) => x((startOf(index) - 1 + end) / 2)), index => [
      `In ${span(index)}`, ...drawn.map(each => `${each.label}: ${countOf(each.slices[index][1], "miss", "misses")}`),
      ...(worstOf(index) ? [`Worst site under ${subject.label}: ${worstOf(index).source}`] : []),
    ], peak);
  });
}

// What the two pictures of the lease cache have in common.
function drawLeaseCache(parent, data, timeline, { name, title, rows, yLabel, legend }, draw) {
  addChart(parent, { name: `${name}-${timeline.policy}`, title: `${title}: ${timeline.policy}`, rows }, chart => {
    if (legend)
      chart.legend(legend);
    // The cache's own prefetches take time here, but not in the profile, where the phases are equal.
    const duration = d3.max([data.accesses, ...timeline.moments.map(([time]) => time)]);
    const x = d3.scaleLinear([0, duration], [chart.left, chart.right]);
    const y = d3.scaleLinear([0, data.blocks], [chart.bottom, chart.top]);
    draw(chart, x, y);
    for (let phase = 1; phase < timeline.phases && !data.has_prefetcher; ++phase)
      chart.rule(x(duration * phase / timeline.phases), grey, "1 3");
    for (const start of timeline.scopes.filter(time => time > duration / 200))
      chart.rule(x(start), "currentColor", "6 3");
    chart.axes(timeAxis(chart, x), d3.axisLeft(y).ticks(5, "d"), `Time, in ${timeUnit(data)}`, yLabel);
  });
}

function drawVacancy(parent, data, timeline) {
  const color = colorOf(timeline.policy);
  drawLeaseCache(parent, data, timeline, {
    name: "vacancy", title: "Aggregate vacancy", yLabel: "Vacant lines",
    rows: () => [["time", "vacant"], ...timeline.moments.map(moment => moment.slice(0, 2))],
  }, (chart, x, y) => chart.line(d3.area().x(m => x(m[0])).y0(y(0)).y1(m => y(m[1]))(timeline.moments), color, 1)
    .attr("fill", color).attr("fill-opacity", 0.3));
}

function drawSpectrum(parent, data, timeline) {
  const legend = [{ label: "Expired", color: "#7f879230" }, { label: "Up to 255 left", color: "#f0c060" },
    { label: "Longer", color: blue }];
  const { moments } = timeline, lines = moments[0][2].length;
  const canvas = Object.assign(document.createElement("canvas"), { width: moments.length, height: lines });
  const context = canvas.getContext("2d");
  moments.forEach((moment, column) => [...moment[2]].forEach((kind, line) => {
    context.fillStyle = legend[kind].color;
    context.fillRect(column, lines - 1 - line, 1, 1);
  }));
  drawLeaseCache(parent, data, timeline, {
    name: "spectrum", title: "Tenancy spectrum", yLabel: "Cache line", legend,
    rows: () => [["time", ...d3.range(lines).map(i => "line " + Math.floor(i * data.blocks / lines))],
      ...moments.map(moment => [moment[0], ...[...moment[2]].map(kind => ["expired", "short", "long"][kind])])],
  }, (chart, x) =>
    chart.svg.append("image").attr("xlink:href", canvas.toDataURL()).attr("preserveAspectRatio", "none")
      .attr("image-rendering", "optimizeSpeed").attr("x", chart.left).attr("y", chart.top)
      .attr("width", x(moments[moments.length - 1][0]) - chart.left).attr("height", chart.bottom - chart.top));
}

// Section 5 of Prechtl et al., "CLAM: Compiler Lease of Cache Memory".
function showLeaseCache(section, data) {
  addHint(section, "A line is vacant once its lease has expired. With none vacant, a miss must evict a leased line. " +
    "Dashed rules mark where a scope is first entered" + (data.has_prefetcher ? "." : ", and dotted ones PRL's phases.") +
    (data.threads && !data.shared_cache ? " Each moment shows the cache of the thread whose turn it was." : ""));
  const pair = section.append("div").attr("class", "pair");
  for (const draw of [drawVacancy, drawSpectrum])
    for (const timeline of data.timelines)
      draw(pair, data, timeline);
}
