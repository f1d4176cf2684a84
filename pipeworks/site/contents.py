"""The notebooks and data that students see: the lessons, and whatever an instructor adds."""

import json
import re
import shutil
from collections.abc import Sequence
from pathlib import Path

from .. import lessons
from ..errors import InputError
from .folder import files_in

_KERNEL = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}


def gather(added: Sequence[Path], site: Path) -> dict[str, Path]:
    """Each file's path on the site, and its source. An added file takes the place of ours of the same name."""
    own: dict[str, Path] = {}
    for path in added:
        if not path.exists():
            raise InputError(f"--add: there is no {path}. Give a notebook, a data file or a folder.")
        if site.resolve().is_relative_to(path.resolve()):
            raise InputError(f"--add: {path} holds the site itself. Add its notebooks by name, or build elsewhere.")
        if path.is_dir():
            visible = [name for name in files_in(path) if not re.search(r"(^|/)(\.|__pycache__)", name)]
            found = {f"{path.resolve().name}/{name}": path / name for name in visible}
        else:
            found = {path.name: path}
        for name, source in found.items():
            if not own.setdefault(name, source).samefile(source):
                raise InputError(f"--add: {own[name]} and {source} would both be {name}. Rename one of them.")
    return {path.relative_to(lessons.SOURCE).as_posix(): path for path in lessons.files()} | own


def write(files: dict[str, Path], folder: Path) -> None:
    """Copy the files. A notebook changes only in the kernel that it names."""
    for name, source in files.items():
        target = folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.suffix == ".ipynb":
            notebook = lessons.read(source)  # with each text in one piece: JupyterLite does not join a list of lines
            notebook.setdefault("metadata", {})["kernelspec"] = _KERNEL
            target.write_text(json.dumps(notebook, indent=1), encoding="utf-8")
        else:
            shutil.copyfile(source, target)


def imports(folder: Path) -> set[str]:
    """The top-level modules that the notebooks in a folder import."""
    found = set()
    for path in folder.rglob("*.ipynb"):
        for cell in lessons.read(path)["cells"]:
            if cell["cell_type"] == "code":
                for line in re.findall(r"^\s*(?:import|from) +(.+)", cell["source"], re.MULTILINE):
                    found.update(re.findall(r"(?:^|,) *(\w+)", line.partition(" import ")[0]))
    return found
