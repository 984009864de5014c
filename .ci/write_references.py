"""Make each of the given output folders the reference of its profile, for `dynsub check`."""

import json
import sys
from pathlib import Path

from dynsub.base.files import write_atomically
from dynsub.experiment.typesetting import as_csv
from dynsub.reproduce.check import FILES, REFERENCES, summary

for folder in map(Path, sys.argv[1:]):
    manifest = json.loads((folder / "manifest.json").read_bytes())
    target = REFERENCES / manifest["profile"]
    entries = {name: {"parameters": manifest["notebooks"][name]["parameters"]} for name in FILES}
    write_atomically(target / "manifest.json", json.dumps({"notebooks": entries}, indent=1) + "\n")
    for name in {name for names in FILES.values() for name in names}:
        write_atomically(target / f"{name}.csv", as_csv(summary(folder, name)))
