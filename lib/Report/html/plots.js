// The small charts: the policies' misses, and a site's intervals and graded lease.

function drawMisses(parent, results) {
  addChart(parent, {
    name: "misses", title: "Misses under each policy", height: 52 + 28 * results.length, left: 70, top: 24, bottom: 24,
    rows: () => [["policy", "misses"], ...results.map(r => [r.policy, r.misses])],
  }, chart => {
    const lru = results.find(r => r.policy === "lru").misses;
    const x = d3.scaleLinear([0, d3.max(results, r => r.misses) || 1], [chart.left, chart.right - 160]);
    const y = d3.scaleBand(results.map(r => r.policy), [chart.top, chart.bottom]).padding(0.25);
    for (const { policy, misses } of results) {
      chart.box(chart.left, y(policy), x(misses) - chart.left, y.bandwidth(), colorOf(policy));
      chart.text(x(misses) + 6, y(policy) + y.bandwidth() / 2 + 4,
        formatCount(misses) + (policy === "lru" || !lru ? "" : ` (${formatShare(misses, lru)} of LRU)`));
    }
    chart.axes(d3.axisBottom(x).ticks(chart.width / 160).tickFormat(formatShort),
      d3.axisLeft(y).tickFormat(policyName), "", "");
  });
}

/** `lengths` are those of the site's leases, if they are to be shown. */
function drawHistogram(parent, { buckets, never, coarse }, lengths) {
  addChart(parent, {
    name: "intervals", title: "When its data is next used" + (coarse ? ", binned" : ""), height: 250,
    rows: () => [["interval", "count"], ...buckets, ["never", never]],
  }, chart => {
    chart.legend(lengths.length
      ? [{ label: "Within its lease", color: blue }, { label: "Later, or never", color: grey }]
      : [{ label: "Used again, hit or miss", color: blue }, { label: "Never", color: grey }]);
    const longest = d3.max([10, ...buckets.map(b => b[0]), ...lengths]);
    const x = d3.scaleLog([0.7, 1.4 * longest], [chart.left, chart.right - 44]);
    const y = d3.scaleLog([0.5, 4 * d3.max([2, never, ...buckets.map(b => b[1])])], [chart.bottom, chart.top]);
    const bar = (at, count, color, label) => chart.box(at - 2, y(count), 4, chart.bottom - y(count), color)
      .append("title").text(`${label}: ${formatCount(count)}`);
    for (const [interval, count] of buckets.filter(b => b[1]))
      bar(x(interval), count, interval > d3.max(lengths) ? grey : blue, formatCount(interval));
    if (never)
      bar(chart.right - 12, never, grey, "never reused");
    chart.text(chart.right - 12, chart.bottom + 17, "never", "middle").attr("font-size", 11);
    lengths.forEach((length, row) =>
      chart.rule(x(Math.max(length, 0.7)) + 3, red, "5 3", "lease " + formatCount(length), row));
    const decades = scale => scale.ticks(12).filter(t => t >= 1 && Number.isInteger(Math.log10(t)));
    chart.axes(d3.axisBottom(x).tickValues(decades(x)).tickFormat(formatShort),
      d3.axisLeft(y).tickValues(decades(y)).tickFormat(formatShort), "Accesses until the next use, by any site", "Count");
  });
}

// A graded lease. A worth of 0 lies on the axis.
function drawWorth(parent, points) {
  addChart(parent, {
    name: "worth", title: "What a block is worth as it ages", height: 230,
    rows: () => [["age", "hits per access"], ...points],
  }, chart => {
    const [lastAge, lastWorth] = points[points.length - 1], oldest = Math.max(10, 2 * lastAge);
    const least = d3.min([0.1, ...points.map(p => p[1]).filter(worth => worth)]);
    const x = d3.scaleLog([0.7, oldest], [chart.left, chart.right]).clamp(true);
    const y = d3.scaleLog([least / 3, 1], [chart.bottom, chart.top]).clamp(true);
    chart.line(d3.line().curve(d3.curveStepAfter).x(p => x(p[0])).y(p => y(p[1]))([...points, [oldest, lastWorth]]), blue);
    chart.axes(d3.axisBottom(x).ticks(4, "~s"), d3.axisLeft(y).ticks(4, ".0e"),
      "Accesses since the block was touched", "Hits per access kept");
  });
}
