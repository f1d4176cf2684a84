"""A build hook that puts the lessons inside the wheel. An editable install reads them from the checkout instead."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BundleLessons(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        if version != "editable":
            for path in (*root.glob("notebooks/[0-9][0-9]-*.ipynb"), *root.glob("notebooks/data/*.*")):
                build_data["force_include"][str(path)] = f"pipeworks/{path.relative_to(root).as_posix()}"
