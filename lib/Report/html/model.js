// Unpacks the places that Places.cpp wrote, and says what a State selects among them.

/**
 * A site, or a group of sites.
 * @typedef {object} Row
 * @property {number} index Its position in its tab.
 * @property {string} source
 * @property {string[]} functions
 * @property {string[]} expressions
 * @property {string[]} callers
 * @property {number} accesses
 * @property {Object<string, number>} counts The misses by policy, and LRU's by kind.
 * @property {string} [at] Its line, as "FILE:LINE", if it is a line or a site that has one.
 * @property {Row[]} [members] Those of a group's sites that are on the page, of `size` in all.
 * @property {Row} [line] A site's group in the tab of lines.
 */

/**
 * A policy whose misses the views can count.
 * @typedef {object} Subject
 * @property {string} policy
 * @property {number} misses
 * @property {Array} [slices] Each has its end, its misses and the rank of its worst site.
 * @property {boolean} hasLeases
 * @property {boolean} hasLengths Whether its figures come from the lengths of those leases.
 * @property {string} label As in "prl leases".
 * @property {string} counted What its figures are, as in "misses under LRU in L1".
 * @property {string} title The heading of their column.
 */

const policyName = policy => ({ lru: "LRU", opt: "OPT" }[policy] ?? policy);

class Run {
  constructor(data) {
    this.data = data;
    const names = list => [...new Set(list.map(index => data.names[index]))];
    const unpack = ([source, functions, expressions, [accesses, ...counts]], index) => ({
      // Without -g, each function numbers its own sites.
      source: /^site \d+$/.test(source) ? [...names(functions), source].join(", ") : source,
      index, functions: names(functions), expressions: names(expressions), callers: [], accesses,
      counts: Object.fromEntries(d3.zip(data.columns, counts)),
    });

    this.tabs = {};
    for (const [by, tab] of Object.entries(data.groups))
      this.tabs[by] = {
        ...tab, rows: tab.rows.map((entry, index) => {
          const [callers, size, place] = entry.slice(4);
          const at = place && `${data.names[place[0]]}:${place[1]}`;
          return { ...unpack(entry, index), callers: names(callers), size, at, members: [] };
        }),
      };
    const groupings = Object.values(this.tabs);
    this.sites = data.sites.map((entry, index) => {
      const [groups, kind, lease, lengths, curve] = entry.slice(4), line = this.tabs.line.rows[groups[0]];
      const site = {
        ...unpack(entry, index), kind: data.names[kind], lease: data.names[lease], lengths, curve, line, at: line?.at,
        detail: data.details[index],
      };
      groups.forEach((position, by) => groupings[by].rows[position]?.members.push(site));
      return site;
    });
    this.tabs.site = { rows: this.sites, count: data.site_count };
    this.lines = new Map(this.tabs.line.rows.filter(row => row.at).map(row => [row.at, row]));

    const where = data.explanation?.levels ? " in L1" : "";
    // A profile predicts only for the plain leases that stand beside curves or hints.
    const noun = { marks: "marks", lengths: "leases" }[data.table] ?? (data.results ? "leases" : "as plain leases");
    /** @type {Subject[]} */
    this.subjects = data.offered.map(each => {
      const hasLeases = each.policy === data.lease_policy, name = policyName(each.policy);
      const label = hasLeases ? `${name} ${noun}` : name;
      return {
        ...each, hasLeases, hasLengths: hasLeases && (data.table === "lengths" || !data.results), label,
        counted: `${data.results ? "misses" : "lost reuses"} under ${label}${where}`,
        title: data.results ? `${name} misses` : "Lost after",
      };
    });
  }

  /** @returns {Subject} */
  subject({ misses }) {
    const find = policy => this.subjects.find(each => each.policy === policy);
    return find(misses) ?? find(this.data.policy);
  }

  grouping({ by }) {
    return Object.keys(this.tabs).includes(by) ? by : this.data.by;
  }

  /** A copy of `rows` with the most misses first. */
  ranked(rows, state) {
    const { policy } = this.subject(state);
    return [...rows].sort((a, b) => b.counts[policy] - a.counts[policy]);
  }

  /** The State that selects `row`: a line, a site, or else a group's worst site. */
  placeOf(row, state = address.read()) {
    if (row.members && row.at)
      return { at: row.at, site: null };
    const site = row.members ? this.ranked(row.members, state)[0] : row;
    return site && { at: site.at ?? null, site: site.index };
  }

  /** The selected line and site, either of which may be missing. At first those are the worst. */
  selection(state) {
    const [worst] = this.ranked(this.tabs[this.data.by].rows, state);
    // In an address for another run, the site may not be on the line.
    const siteOf = place => [this.sites[parseInt(place.site)]].find(site => !place.at || site?.at === place.at);
    const place = state.at || siteOf(state) ? state : (worst && this.placeOf(worst, state)) ?? {};
    const site = siteOf(place) ?? this.ranked(this.lines.get(place.at)?.members ?? [], state)[0];
    return { at: place.at ?? site?.at, site };
  }
}
