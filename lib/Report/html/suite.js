// The page of `carl report --suite`: many programs' misses, relative to LRU's.

function drawSuite(parent, names, policies, ratio, { name, title, noun }) {
  addChart(parent, {
    name, title, height: 440, bottom: 90,
    rows: () => [[noun.toLowerCase(), ...policies], ...names.map(each => [each, ...policies.map(p => ratio(each, p))])],
  }, chart => {
    chart.legend(policies.map(policy => ({ label: policy, color: colorOf(policy) })));
    const x = d3.scaleBand(names, [chart.left, chart.right]).padding(0.2);
    const inner = d3.scaleBand(policies, [0, x.bandwidth()]);
    const y = d3.scaleLinear([0, d3.max([1, ...d3.cross(names, policies, ratio)])], [chart.bottom, chart.top]).nice();
    for (const [each, policy] of d3.cross(names, policies)) {
      const value = ratio(each, policy);
      chart.box(x(each) + inner(policy), y(value), inner.bandwidth(), chart.bottom - y(value), colorOf(policy))
        .append("title").text(`${each}, ${policy}: ${value.toFixed(3)}`);
    }
    chart.box(chart.left, y(1), chart.right - chart.left, 1, colorOf("lru"));
    chart.axes(d3.axisBottom(x), d3.axisLeft(y), "", "Misses / LRU's");
    chart.svg.select("g[text-anchor=middle]").selectAll("text").attr("text-anchor", "end")
      .attr("transform", "translate(-9,3) rotate(-45)");
  });
}

// Charts and lists one table of misses, whose rows are each a `noun`.
function showRatios(misses, { name, title, noun, heading }) {
  const mean = "geometric mean", names = Object.keys(misses), rows = [...names, mean];
  const policies = Object.keys(misses[names[0]]).filter(p => p !== "lru" && names.every(each => p in misses[each]));
  const ratio = (row, policy) => (row === mean
    ? Math.exp(d3.mean(names, each => Math.log(ratio(each, policy))))
    : misses[row][policy] / misses[row].lru);
  drawSuite(d3.select("main"), rows, policies, ratio, { name, title, noun });
  addTable(addSection(name, heading), [
    textColumn(noun, String), textColumn("LRU's misses", row => (row === mean ? "" : formatCount(misses[row].lru)), "number"),
    ...policies.map(policy => numberColumn(policy, row => ratio(row, policy), d3.format(".3f"))),
  ], rows);
}

function showSuite({ kernels, dataset, type, caches, inputs }) {
  const title = "Misses relative to LRU";
  if (kernels) {
    d3.select("#setting").text([dataset && `${dataset} dataset`, type].filter(Boolean).join(", "));
    showRatios(kernels, { name: "polybench", title, noun: "Kernel", heading: "Figures" });
    return;
  }
  d3.select("#setting").text(
    `Misses on the ${inputs === "short" ? "short " : ""}test inputs; leases are from the training inputs`);
  for (const [size, { programs }] of Object.entries(caches))
    showRatios(programs, {
      name: `benchmarks-${size}`, title: `${title} in the ${size} cache`, noun: "Program", heading: `Figures for ${size}`,
    });
}
