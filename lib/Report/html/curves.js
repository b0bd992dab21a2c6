// The miss-ratio curves.

// Curves often coincide, so each is thinner than those under it, or has gaps.
const curveStyles = {
  lru: { label: "LRU", width: 6 },
  ful: { label: "Uniform lease", width: 2.5, dashes: "9 5" },
  "carl-avg": { label: "CARL, average size", width: 3.5 },
  "carl-max": { label: "CARL, maximum size", width: 3, dashes: "3 5" },
  opt: { label: "OPT", width: 1.2 },
};

function formatBytes(bytes) {
  const unit = Math.min(3, Math.floor(Math.log2(bytes) / 10));
  return +(bytes / 1024 ** unit).toFixed(2) + ["", "K", "M", "G"][unit];
}

function showCurves(section, { data, subjects }) {
  const { sizes, blocks, line_size: lineSize, sampled } = data;
  const curves = Object.entries(curveStyles).filter(([name]) => data.curves[name])
    .map(([name, style]) => ({ ...style, name, color: colorOf(name), ratios: data.curves[name] }));
  const points = subjects.map(each => ({ ...each, ratio: each.misses / data.reaching }));
  addHint(section, "The curves are for fully associative caches, up to the size of all the data. The dots are the misses " +
    "that were simulated in this cache. " +
    (data.has_upper ? "Ratios are of all that the upper levels ask of it. The curves count the misses of any " +
      "prefetches and write-backs too, and the dots only those of loads and stores. " : "") +
    (data.has_prefetcher ? "Only LRU's curve can be worked out with this cache's prefetcher. " : "") +
    "Point at a size for its values, and select a name to hide its curve.");
  if (sampled)
    addHint(section, "Estimated from samples, because the run is long: " +
      `${sampled.map(name => curveStyles[name].label).join("; ")}. 'carl curve' gives the exact curves.`);

  const hidden = () => address.read().hide?.split(",") ?? [];
  const toggle = ({ name }) => address.change({
    hide: (hidden().includes(name) ? hidden().filter(each => each !== name) : [...hidden(), name]).join(),
  });
  const showHidden = () => {
    const isShown = curve => !hidden().includes(curve.name);
    section.selectAll(".curve").attr("display", curve => (isShown(curve) ? null : "none"));
    section.selectAll(".legend-item").attr("aria-pressed", isShown).attr("opacity", curve => (isShown(curve) ? 1 : 0.35));
  };
  addChart(section, {
    name: "curves", title: "Miss ratio by cache size", height: 400,
    rows: () => [["blocks", ...curves.map(curve => curve.name)],
      ...sizes.map((size, i) => [size, ...curves.map(curve => curve.ratios[i] ?? "")])],
  }, chart => {
    chart.legend(curves).attr("class", "legend-item").attr("role", "button").attr("tabindex", 0).on("click", toggle)
      .on("keydown", curve => d3.event.key === "Enter" && toggle(curve));
    const stops = [...new Set([...sizes, blocks])].sort(d3.ascending), largest = d3.max([2, ...stops]);
    const least = d3.min([...curves.flatMap(curve => curve.ratios), ...points.map(p => p.ratio), 1].filter(Boolean));
    const x = d3.scaleLog([1, largest], [chart.left, chart.right]);
    const y = d3.scaleLog([0.7 * least, 1], [chart.bottom, chart.top]).clamp(true);
    const xTicks = d3.range(0, Math.floor(Math.log2(largest)) + 1, Math.ceil(40 / (x(2) - x(1)))).map(n => 2 ** n);
    const yTicks = y.ticks(20).filter(y.tickFormat(8));
    chart.grid(xTicks.map(x), yTicks.map(y));
    for (const curve of curves)
      chart.line(d3.line().defined(Number.isFinite).x((_, i) => x(sizes[i])).y(y)(curve.ratios),
        curve.color, curve.width, curve.dashes).datum(curve).attr("class", "curve");
    chart.rule(x(blocks), grey, "5 3", "this cache");
    [...points].sort((a, b) => b.ratio - a.ratio).forEach(({ policy, label, ratio }, rank) => {
      chart.svg.append("circle").attr("cx", x(blocks)).attr("cy", y(ratio)).attr("r", rank ? 4.5 : 6.5)
        .attr("fill", colorOf(policy)).attr("stroke", "white").attr("stroke-width", 1.5);
      chart.label(x(blocks), y(ratio) + 18 * rank - 6, label, "currentColor", 9);
    });
    chart.axes(d3.axisBottom(x).tickValues(xTicks).tickFormat(count => formatBytes(count * lineSize)),
      d3.axisLeft(y).tickValues(yTicks).tickFormat(d3.format("~%")), "Bytes in the cache", "Miss ratio");
    const describe = ({ label }, ratio) => (Number.isFinite(ratio) ? [`${label}: ${d3.format(".3p")(ratio)}`] : []);
    chart.readOut(stops.map(x), index => [
      `${formatBytes(stops[index] * lineSize)}, ${countOf(stops[index], "block")}`,
      ...curves.flatMap(curve => describe(curve, curve.ratios[sizes.indexOf(stops[index])])),
      ...points.flatMap(p => (stops[index] === blocks ? describe({ label: p.label + ", simulated" }, p.ratio) : [])),
    ], stops.indexOf(blocks));
    showHidden();
  });
  address.watch(["hide"], showHidden);
}
