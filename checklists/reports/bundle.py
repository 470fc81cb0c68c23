"""The hand-in as one zip file: the report, each run's log and capture, and a manifest of digests."""

import hashlib
import json
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from shutil import copyfileobj
from tempfile import TemporaryFile
from time import gmtime
from typing import Any, BinaryIO, TypeAlias
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from checklists.reports.fix_log import export_log, fix_gateways
from checklists.reports.formats import write_bytes
from checklists.reports.pcap import export_pcap
from checklists.reports.signoff import sign_off
from checklists.reports.view import RunView

Writer: TypeAlias = Callable[[BinaryIO], object]


def write_bundle(runs: Sequence[RunView], out: BinaryIO) -> None:
    with ZipFile(out, "w") as bundle:
        files = {name: _add(bundle, name, write) for name, write in _contents(runs)}
        manifest = json.dumps(_manifest(runs, files), indent=2) + "\n"
        files["manifest.json"] = _add(bundle, "manifest.json", lambda file: file.write(manifest.encode()))
        sums = "".join(
            f"{digest}  {name}\n" for name, digest in files.items()
        )  # as `sha256sum -c` reads them
        _add(bundle, "SHA256SUMS", lambda file: file.write(sums.encode()))


def _contents(runs: Sequence[RunView]) -> Iterator[tuple[str, Writer]]:
    for format in ("pdf", "html", "xlsx", "json"):
        yield f"report.{format}", partial(write_bytes, runs, format)
    for run in {run.header.id: run for run in runs}.values():
        name = re.sub(r"[^A-Za-z0-9_.-]", "_", run.header.id)
        if fix_gateways(run.journal):
            yield f"{name}.log", partial(export_log, run.journal)
        yield f"{name}.pcap", partial(export_pcap, run.journal)


def _add(bundle: ZipFile, name: str, write: Writer) -> str:
    """Returns the file's SHA-256."""
    entry = ZipInfo(name, gmtime()[:6])
    entry.compress_type, entry.external_attr = ZIP_DEFLATED, 0o644 << 16
    with TemporaryFile() as draft:
        write(draft)
        entry.file_size = draft.seek(0, 2)
        draft.seek(0)
        digest = hashlib.file_digest(draft, "sha256").hexdigest()
        draft.seek(0)
        with bundle.open(entry, "w") as member:
            copyfileobj(draft, member)
    return digest


def _manifest(runs: Sequence[RunView], files: dict[str, str]) -> dict[str, Any]:
    return {
        "results": [{"checklist": one.checklist, "result": str(one)} for one in sign_off(runs)],
        "runs": [
            {
                "run": run.header.id,
                "rehearsal": run.rehearsal,
                "digest": run.verification.digest or None,
                "integrity": run.verification.state,
                "complete": not run.incomplete,
            }
            for run in runs
        ],
        "files": [{"name": name, "sha256": digest} for name, digest in files.items()],
    }
