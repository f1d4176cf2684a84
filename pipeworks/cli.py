"""The `pipeworks` command."""

import argparse
import os
import sys
import tempfile
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from . import lessons
from .errors import PipeworksError

# Voilà's page links to an icon font on the internet, which would stall it in a room with no connection.
_OFFLINE = "style-src 'self' 'unsafe-inline'; font-src 'self' data:; frame-ancestors 'self'"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="pipeworks", description="Teaching notebooks for pipe flow.")
    parser.add_argument("--version", action="version", version=f"pipeworks {version('pipeworks-notebooks')}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, text: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.")

    lab = command("lab", "copy the lessons to a folder, and open JupyterLab there")
    lab.add_argument("folder", nargs="?", default="pipeworks-lessons", metavar="FOLDER", help="default: %(default)s")
    copy = command("copy", "copy the lessons to a folder, keeping every file that you have changed")
    copy.add_argument("folder", metavar="FOLDER")
    demo = command("demo", "show a lesson without its code, for a projector")
    demo.add_argument(
        "lesson", nargs="?", metavar="LESSON", help="such as 10.78, 4, pump or mine.ipynb; default: a list"
    )
    for server in (lab, demo):
        server.add_argument("--port", type=int, help="the port to try first")
        server.add_argument("--no-browser", action="store_true", help="print the address, and open no browser")
    return parser


def _copy(folder: Path) -> None:
    written, kept = lessons.copy(folder)
    print(
        f"Copied {len(written)} file{'s' * (len(written) != 1)} to {folder}."
        if written
        else f"The lessons are in {folder}."
    )
    for name in kept:
        print(f"Kept your {name}, which differs from ours. For a fresh one, rename yours and copy again.")
    sys.stdout.flush()


def _lab(folder: Path, options: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    _copy(folder)
    options += ["--allow-root"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    first = f"--LabApp.default_url=/lab/tree/{lessons.notebooks()[0].name}"
    os.chdir(folder)
    LabApp.launch_instance(["--ip=127.0.0.1", f"--ServerApp.root_dir={Path.cwd()}", first, *options])


def _demo(lesson: str | None, options: list[str]) -> None:
    from voila.app import Voila

    # The lessons run in a scratch copy, since one of them writes files.
    with tempfile.TemporaryDirectory(prefix="pipeworks-", ignore_cleanup_errors=True) as scratch:
        target = Path(scratch)
        lessons.copy(target)
        if lesson and lesson.endswith(".ipynb") and Path(lesson).is_file():
            target = Path(lesson).resolve()
        elif lesson:
            target /= lessons.find(lesson).name
        settings = {"headers": {"Content-Security-Policy": _OFFLINE}}
        Voila.launch_instance([str(target), "--Voila.ip=127.0.0.1", *options], tornado_settings=settings)


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments = parser.parse_args(argv)
    try:
        if arguments.command is None:
            parser.print_help()
        elif arguments.command == "copy":
            _copy(Path(arguments.folder).expanduser())
        else:
            options = ["--no-browser"] * arguments.no_browser + [f"--port={arguments.port}"] * bool(arguments.port)
            if arguments.command == "lab":
                _lab(Path(arguments.folder).expanduser(), options)
            else:
                _demo(arguments.lesson, options)
    except PipeworksError as error:
        print(f"pipeworks: {error}", file=sys.stderr)
        return 2
    return 0
