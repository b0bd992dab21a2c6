"""checked.py KIND COUNT ARGS: under `carl run --check ARGS`, the region
`work` makes COUNT accesses, and nothing is warned of. KIND is `all`, or
`listed` for those whose instruction is in the table."""

import json
import subprocess
import sys

kind, count, *arguments = sys.argv[1:]
done = subprocess.run(
    ["carl", "run", "--check", "--json", "--region=work", "-o", "program",
     *arguments], stdin=subprocess.DEVNULL, capture_output=True, text=True)
assert not done.returncode and not done.stderr, done.stderr
check = json.loads(done.stdout)["check"]
left_out = {"all": 0, "listed": check["unlisted_accesses"]}[kind]
assert check["accesses"] - left_out == int(count), check
