"""Build the wheel, and the zip that HACS unpacks into custom_components/se_metering."""

import argparse
import json
from pathlib import Path
import sys
from zipfile import ZIP_DEFLATED, ZipFile

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = "custom_components/se_metering/"


def build(folder: Path) -> tuple[Path, Path]:
    """Return the wheel and the zip, which is cut from it so that they cannot differ."""
    wheels = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    wheel = Path(next(iter(wheels)))
    archive = folder / json.loads((ROOT / "hacs.json").read_text())["filename"]
    with ZipFile(wheel) as source, ZipFile(archive, "w", ZIP_DEFLATED) as target:
        for name in source.namelist():
            if name.startswith(PACKAGE):
                target.writestr(name.removeprefix(PACKAGE), source.read(name))
        target.write(ROOT / "LICENSE", "LICENSE")
    return wheel, archive


def main() -> None:
    """Build both files, unless the tag names another version."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tag", help="the release's tag, such as v1.2.0")
    parser.add_argument("--output", type=Path, default=ROOT / "dist")
    arguments = parser.parse_args()
    version = json.loads((ROOT / PACKAGE / "manifest.json").read_text())["version"]
    if arguments.tag not in (None, f"v{version}"):
        sys.exit(f"The tag is {arguments.tag}, but manifest.json says {version}.")
    print(*build(arguments.output), sep="\n")


if __name__ == "__main__":
    main()
