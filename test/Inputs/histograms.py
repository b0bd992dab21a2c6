"""Prints a profile's sites in source order: histograms.py PROFILE [OPTIONS].

With options for `carl assign`, prints the sites' leases instead.
"""

import json
import sys

from carltest import carl, in_source_order

profile, *options = sys.argv[1:]
shown = json.loads(carl("show", profile, "--json"))
leases = {}
if options:
    assigned = json.loads(carl("assign", profile, "--json", *options))
    leases = {site["id"]: site for site in assigned["sites"]}
    print(f"miss ratio {assigned['predicted']['miss_ratio']:.6f}")
else:
    print(f"{shown['accesses']} accesses")

for site in in_source_order(shown["sites"]):
    if options:
        lease = leases[site["id"]]
        words = [f"lease {lease['lease']}"]
        if lease["long_probability"]:
            chance = lease["long_probability"]
            words.append(f"or {lease['long_lease']} at {chance:.4f}")
    else:
        words = [f"{length}x{count}" for length, count in site["intervals"]]
        words.append(f"never={site['no_reuse']}")
    print(f"{site['function']} {site['kind']}:", *words)
