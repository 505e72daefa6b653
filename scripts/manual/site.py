"""A hook for MkDocs. The site mirrors the repository, so that every link also works in plain Markdown."""

from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

PUBLISHED = (
    "*.md",
    "LICENSE",
    "CITATION.cff",
    "docs/**/*.*",
    "results/*.*",
    "figures/*.png",
    "config/*.yaml",
    "benchmarks/*.md",
)


def on_files(files: Files, config: Any) -> Files:
    root = Path(config.config_file_path).parent
    of_theme = [file for file in files if file.src_dir != config.docs_dir]
    paths = sorted(path.relative_to(root).as_posix() for pattern in PUBLISHED for path in root.glob(pattern))
    return Files(of_theme + [File(path, str(root), config.site_dir, config.use_directory_urls) for path in paths])
