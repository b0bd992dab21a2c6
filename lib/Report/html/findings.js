// Shows what `carl explain` found.
"use strict";

function showFindings(parent, { summary, notes, findings }) {
  parent.attr("id", "findings").append("p").text([summary, ...notes].join(" "));
  // Only the first is open, so that the rest of the report stays in sight.
  const items = parent.selectAll("details").data(findings).join("details").property("open", (_, index) => !index);
  const heads = items.append("summary");
  heads.append("b").text(finding => `${finding.kind} at ${finding.access.label}`);
  heads.append("span").text(finding => `: ${finding.cost}`);
  for (const key of ["cover", "cause", "advice"])
    items.append("p").text(finding => finding[key]);
}
