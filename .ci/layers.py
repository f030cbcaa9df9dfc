"""Checks that each folder includes only itself and those before it."""
import re
import sys
from pathlib import Path

LAYERS = ["base", "space", "mesh", "problem", "method", "solver", "system",
          "spectrum", "postprocess", "output", "analysis", "study", "plugin"]


def main() -> int:
    faults = 0
    for rank, layer in enumerate(LAYERS):
        for path in Path("source", layer).rglob("*.*"):
            # The public headers are the plugin's.
            text = path.read_text().replace("<hct_vem/", '"plugin/')
            for used in re.findall(r'#include "(\w+)/', text):
                if used not in LAYERS[:rank + 1]:
                    print(f"{path} must not include from {used}/")
                    faults += 1
    return min(faults, 1)


if __name__ == "__main__":
    sys.exit(main())
