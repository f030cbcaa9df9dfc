"""Runs clang-tidy on all C++ code, in the units of the given build folder."""
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def passes(unit: str, database: Path) -> bool:
    process = subprocess.run(
        ["clang-tidy", "--quiet", "--config-file=.clang-tidy",
         "--extra-arg=-Wno-unknown-warning-option",
         "-p", str(database), unit], capture_output=True, text=True)
    if process.returncode != 0:
        print(process.stdout + process.stderr, flush=True)
    return process.returncode == 0


def join_units(entries: list[dict[str, str]], unit: Path) -> None:
    """Make one unit of the program's. Most of the time goes into Eigen's
    templates, which are then checked only once."""
    parts = [entry for entry in entries
             if "/hct_vem_program_objects.dir/Unity/" in entry["file"]]
    if parts:
        unit.write_text("".join(f'#include "{part["file"]}"\n'
                                for part in parts))
        entries[:] = [entry for entry in entries if entry not in parts]
        entries.insert(0, {
            key: value.replace(parts[0]["file"], str(unit))
            for key, value in parts[0].items()})


def main() -> int:
    build = Path(sys.argv[1])
    # The debug and checked targets compile the same code again.
    entries = [entry for entry in
               json.loads((build / "compile_commands.json").read_text())
               if not re.search("/debug_element|/checked_", entry["command"])]
    database = build / "tidy"
    database.mkdir(exist_ok=True)
    join_units(entries, database.resolve() / "program.cc")
    (database / "compile_commands.json").write_text(json.dumps(entries))

    units = [entry["file"] for entry in entries]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(passes, units, [database] * len(units)))
    print(f"clang-tidy: {sum(results)} of {len(units)} units are clean")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
