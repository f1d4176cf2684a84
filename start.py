"""Set pipeworks up in .venv, and run it.

python start.py              open the first lesson in JupyterLab
python start.py test         run every test, the notebooks included
python start.py demo 10.78   show a lesson without its code
python start.py site FOLDER  build a web site on which the lessons run in the browser
"""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import sys
import venv
from pathlib import Path

WINDOWS = os.name == "nt"
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if WINDOWS else "bin/python")
STAMP = VENV / "installed.json"  # the Python that made .venv and, once an install has finished, what is in it
BASE = f"Python {sys.version_info.major}.{sys.version_info.minor} in {sys.base_prefix}"
EXTRAS = {"site": ["site"], "test": ["site", "test"]}  # what each command adds to the install
LONGEST_ROOT = 95  # the paths inside .venv add about 160 characters


def needs(extras: list[str]) -> list[str]:
    """Everything whose change calls for a new install. An editable install breaks if the folder moves."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    optional = [name for extra in extras for name in project["optional-dependencies"][extra]]
    return [BASE, f"folder {ROOT}", f"version {project['version']}", *project["dependencies"], *optional]


def installed() -> list[str]:
    try:
        return list(json.loads(STAMP.read_text(encoding="utf-8"))) if PYTHON.exists() else []
    except (OSError, ValueError):
        return []


def usable(have: list[str]) -> bool:
    """Whether .venv works, and was not made by another Python."""
    if not PYTHON.exists() or any(line.startswith("Python ") and line != BASE for line in have):
        return False
    try:
        return subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode == 0
    except OSError:
        return False


def long_paths_allowed() -> bool:
    if sys.platform != "win32":
        return True
    import winreg

    try:
        with winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, r"SYSTEM\CurrentControlSet\Control\FileSystem") as key:
            return bool(winreg.QueryValueEx(key, "LongPathsEnabled")[0])
    except OSError:
        return False


def why_it_failed() -> str:
    if len(str(ROOT)) > LONGEST_ROOT and not long_paths_allowed():
        return (
            f"Windows limits a path to 260 characters. This folder's takes {len(str(ROOT))}, and the install needs it "
            f"to be {LONGEST_ROOT} or fewer. Move the folder to a shorter path, such as C:\\pipeworks, and try again."
        )
    return "Check your connection, then run this again to carry on."


def set_up(extras: list[str]) -> None:
    wanted, have = needs(extras), installed()
    if set(wanted) <= set(have):
        return
    if not usable(have):
        print(f"Making {VENV} ...", flush=True)
        try:
            venv.create(VENV, clear=True, with_pip=True, symlinks=not WINDOWS)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Could not make {VENV}: {error}\nOn Debian or Ubuntu, install the package python3-venv first.")
    STAMP.write_text(json.dumps([BASE]), encoding="utf-8")
    print("Installing what the lessons need. The first time, this takes a few minutes.", flush=True)
    target = f".[{','.join(extras)}]" if extras else "."
    if subprocess.run([PYTHON, "-m", "pip", "install", "--editable", target], cwd=ROOT).returncode:
        sys.exit(f"The install failed: see above. {why_it_failed()}")
    STAMP.write_text(json.dumps(wanted), encoding="utf-8")


def command(arguments: list[str]) -> list[str]:
    """What to run in the environment."""
    if arguments[:1] == ["test"]:
        return ["pytest", "--nbval", "--nbval-current-env", "-n", "2", "--dist", "loadscope", *arguments[1:]]
    if arguments[:1] in (["demo"], ["site"]):
        return ["pipeworks", *arguments]
    if arguments and not arguments[0].startswith("--") or "--help" in arguments:
        print(__doc__)
        sys.exit(0 if {"-h", "--help"} & set(arguments) else 2)
    return ["pipeworks", "lab", str(ROOT / "notebooks"), *arguments]


def wait_for(line: list[str]) -> int:
    """Run a command to its end. Ctrl-C reaches it too, and it needs time to shut its kernels down."""
    child = subprocess.Popen(line)
    while True:
        with contextlib.suppress(KeyboardInterrupt):
            return child.wait()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"pipeworks needs Python 3.11 or later, and this is {sys.version.split()[0]}. See python.org.")
    line = [str(PYTHON), "-m", *command(arguments)]
    name = arguments[0] if arguments else ""
    set_up(EXTRAS.get(name, []))
    os.environ["PATH"] = f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"
    if name not in ("demo", "site"):  # these two take paths from where the user stands
        os.chdir(ROOT)
    if not WINDOWS:
        os.execv(line[0], line)
    return wait_for(line)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
