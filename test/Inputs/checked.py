"""checked.py KIND COUNT ARGS: under `carl run --check ARGS`, the region
`work` makes COUNT accesses, and only assembly code is warned of. KIND is
`all`, or `listed` for those whose instruction is in the table."""

import json
import subprocess
import sys

kind, count, *arguments = sys.argv[1:]
done = subprocess.run(
    ["carl", "run", "--check", "--json", "--region=work", "-o", "program",
     *arguments], stdin=subprocess.DEVNULL, capture_output=True, text=True)
said = [line for line in done.stderr.splitlines()
        if "the first being assembly code" not in line]
assert not done.returncode and not said, done.stderr
check = json.loads(done.stdout)["check"]
left_out = {"all": 0, "listed": check["unlisted_accesses"]}[kind]
assert check["accesses"] - left_out == int(count), check
