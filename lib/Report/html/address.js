// All that the reader has chosen is in the page's address, after the "#". A control only changes the address, and
// the views follow that, so reloading, sending the address and Back need no code of their own.

/**
 * A key that is absent or null has its default, and so has one whose value names nothing on this page.
 * @typedef {object} State
 * @property {string} [misses] The policy whose misses the views count.
 * @property {string} [at] The selected line, as "FILE:LINE".
 * @property {string} [site] The rank of the selected site.
 * @property {string} [by] The table's grouping.
 * @property {string} [filter]
 * @property {string} [sort] A column's title, after "-" if it descends.
 * @property {string} [page]
 * @property {string} [open] The position of the group whose sites are listed.
 * @property {string} [all] Set if all of those are.
 * @property {string} [hide] The hidden curves, with commas between them.
 */

const address = {
  watchers: [],

  /** @returns {State} */
  read: () => Object.fromEntries(new URLSearchParams(location.hash.slice(1))),

  format: state => "#" + new URLSearchParams(Object.entries(state).filter(([, value]) => (value ?? "") !== "")),

  /** Typing `replaces` the last step of the history, so that Back does not go letter by letter. */
  change(changes, replaces = false) {
    const next = this.format({ ...this.read(), ...changes });
    if (next !== this.format(this.read()))
      history[replaces ? "replaceState" : "pushState"](null, "", next);
    this.notify();
  },

  /** Calls `show` with the state now, and whenever one of `keys` has changed. */
  watch(keys, show) {
    let shown;
    const update = () => {
      const state = this.read(), values = JSON.stringify(keys.map(key => state[key]));
      if (values !== shown)
        show(state);
      shown = values;
    };
    this.watchers.push(update);
    update();
  },

  notify() {
    for (const update of this.watchers)
      update();
  },
};
addEventListener("hashchange", () => address.notify());

/** Selects a place, and takes the view and the keyboard there. */
function goTo(place) {
  address.change(place);
  document.getElementById("source").scrollIntoView();
  (document.querySelector("#listing .selected") ?? document.getElementById("detail")).focus({ preventScroll: true });
}

/** Has `links` select the place that `placeOf` gives for each one's datum. */
function linkTo(links, placeOf, go = goTo) {
  links.attr("href", each => address.format(placeOf(each))).on("click", each => {
    d3.event.stopPropagation();
    if (d3.event.ctrlKey || d3.event.metaKey || d3.event.shiftKey)
      return;
    d3.event.preventDefault();
    go(placeOf(each));
  });
}

/** Adds a button for each of `values`, which sets `key`. That of `current(state)` is pressed. */
function addChoices(parent, key, values, label, current, alsoChanges = {}) {
  const buttons = parent.classed("choices", true).selectAll("button").data(values).join("button").text(label)
    .on("click", value => address.change({ ...alsoChanges, [key]: value }));
  address.watch([key], state => buttons.attr("aria-pressed", value => value === current(state)));
}
