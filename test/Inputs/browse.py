"""Opens a report in headless Chromium, and prints what a script finds there.

Usage: browse.py REPORT [SCRIPT]. Fails on any console message.
"""

import html
import re
import subprocess
import sys
import tempfile
from pathlib import Path

page = Path(sys.argv[1]).read_text()
if len(sys.argv) > 2:
    script = Path(sys.argv[2]).read_text()
    head, tail = page.rsplit("</body>", 1)
    page = f"{head}<script>{script}</script></body>{tail}"
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
    Path(folder, "page.html").write_text(page)
    done = subprocess.run(
        ["chromium", "--headless", "--no-sandbox", "--disable-gpu",
         "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         f"--user-data-dir={folder}/profile", "--enable-logging=stderr",
         "--virtual-time-budget=5000", "--dump-dom",
         f"file://{folder}/page.html"],
        capture_output=True, text=True, check=True, timeout=120,
    )
messages = [line for line in done.stderr.splitlines() if ":CONSOLE" in line]
assert not messages, messages
body = re.sub(r"<script.*?</script>|<style.*?</style>", "", done.stdout,
              flags=re.S)
print(html.unescape(re.sub(r"(<[^>]*>)+", "\n", body)))
