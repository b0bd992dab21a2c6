// Shows what `carl explain` found.
"use strict";

function showFindings(parent, { summary, notes, findings, misses }) {
  parent.attr("id", "findings").append("p").text([summary, ...notes].join(" "));
  // Only the first is open, so that the rest of the report stays in sight.
  const items = parent.selectAll("details").data(findings).join("details").property("open", (_, index) => !index);
  const heads = items.append("summary");
  heads.append("b").text(finding => `${finding.kind} at ${finding.access.label}`);
  heads.append("span").text(finding => `: ${formatCount(finding.misses)} misses (${formatShare(finding.misses / misses)}), ` +
    `${finding.avoidable ? formatCount(finding.avoidable) : "none"} avoidable`);
  items.append("p").text(finding => finding.cause);
  items.append("p").text(finding => finding.advice);
}
