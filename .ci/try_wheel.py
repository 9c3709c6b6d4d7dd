"""Install nasc away from the checkout, then run `nasc index` and `nasc demo` as a new user would.

With no argument it builds and installs the wheel. An argument is what pip should install instead, such as
git+file:///path/to/the/checkout.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]

with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for name in [name for name in os.environ if name.startswith(("NASC_", "PYTHONPATH"))]:
        del os.environ[name]
    if not (wanted := sys.argv[1:]):
        subprocess.run(
            [sys.executable, "-m", "build", "-o", "dist", CHECKOUT], check=True, stdout=subprocess.DEVNULL
        )
        wanted = list(Path("dist").glob("*.whl"))
    subprocess.run([sys.executable, "-m", "venv", "venv"], check=True)
    subprocess.run(["venv/bin/pip", "install", "--quiet", "--no-compile", *wanted], check=True)

    records = CHECKOUT / "nasc" / "sample" / "records.mrk"
    summary = json.loads(subprocess.check_output(["venv/bin/nasc", "index", "--json", records]))
    assert summary["added"] == summary["read"] > 100, summary

    with subprocess.Popen(
        ["venv/bin/nasc", "demo", "--port", "0"], stdout=subprocess.PIPE, text=True
    ) as demo:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", demo.stdout.readline())[0]
            for path, expected in {
                "/search?q=ulysses&lang=ga": 'lang="ga"',
                "/api/suggest?q=Luimn&lang=en": "Limerick",
                "/api/person?q=joyce": "dbpedia.org/resource/James_Joyce",
            }.items():
                with urllib.request.urlopen(address + path, timeout=60) as response:
                    assert expected in response.read().decode(), path
        finally:
            demo.terminate()
print("The installed package indexes and serves.")
