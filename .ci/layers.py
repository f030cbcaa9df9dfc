"""Checks that each folder includes only itself and those before it."""
import re
import sys
from pathlib import Path

LAYERS = ["base", "element", "tools", "mesh", "problem", "polygons",
          "method", "solver", "analysis", "output", "study"]


def main() -> int:
    faults = 0
    for rank, layer in enumerate(LAYERS):
        for path in [*Path("source", layer).rglob("*.*"),
                     *Path("include/hct_vem", layer).glob("*")]:
            for used in re.findall(r'#include (?:"|<hct_vem/)(\w+)/',
                                   path.read_text()):
                if used not in LAYERS[:rank + 1]:
                    print(f"{path} must not include from {used}/")
                    faults += 1
    return min(faults, 1)


if __name__ == "__main__":
    sys.exit(main())
