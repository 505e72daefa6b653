"""Downloads those public files that are not on this machine."""

from typing import Any

from .. import data
from ..configuration import ROOT
from ..download import download, first_cause
from ..files import Files


def run(settings: dict[str, Any], inputs: Files, outputs: Files) -> None:
    for file in settings["files"]:
        if data.find(file, ROOT):
            continue
        if not file.get("origin"):
            raise ValueError(data.missing_message([f"{file['name']}: no server has it"], ROOT / "data"))
        url = settings["url"] + file["origin"]
        try:
            download(url, file["sha256"], ROOT / "data" / file["name"])
        except (OSError, ValueError) as error:
            failure = f"{file['name']}, from {url}: {first_cause(error)}"
            raise ValueError(data.missing_message([failure], ROOT / "data")) from error
    outputs.present.touch()
