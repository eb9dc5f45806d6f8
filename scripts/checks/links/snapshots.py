"""Opens each snapshot of a run with networkx, and holds its edges to the rows of links/ that stood on its date."""
import csv
import sys
from pathlib import Path

import networkx

READERS = {".graphml": networkx.read_graphml, ".gexf": networkx.read_gexf}

run = Path(sys.argv[1])
lives = [row for part in (run / "links").iterdir() for row in csv.DictReader(part.open(encoding="utf-8"))]
snapshots = sorted((run / "snapshots").iterdir())
assert {path.suffix for path in snapshots} == set(READERS)
for path in snapshots:
    time = f"{path.stem}T00:00:00Z"
    standing = {
        (life["source"], life["target"])
        for life in lives
        if life["ts_from"] <= time and (life["ts_to"] == "" or life["ts_to"] > time)
    }
    graph = READERS[path.suffix](path)
    assert standing and set(graph.edges()) == standing, path
    print(f"{path.name}: {graph}")
