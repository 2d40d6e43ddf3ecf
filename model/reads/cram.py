"""The reference that a CRAM file is decoded with: the user's, and never one from a server."""

import hashlib
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import platformdirs

from thetascope.model.atomic import whole_file
from thetascope.model.inputs.reference import Reference


def forbid_reference_downloads() -> None:
    """htslib looks for a CRAM's reference along REF_PATH, which may name a server."""
    os.environ["REF_PATH"] = f"{os.devnull}/%s"


def reference_for_cram(reference: Reference, matched: Mapping[str, str]) -> str:
    """htslib wants the index beside the FASTA, with the CRAM's contig names. If it is not, link the FASTA to one."""
    renamed = {theirs.encode(): own.encode() for own, theirs in matched.items() if own != theirs}
    if not renamed and reference.index_path == f"{reference.path}.fai":
        return reference.path
    entries = (line.partition(b"\t") for line in Path(reference.index_path).read_bytes().splitlines(keepends=True))
    index = b"".join(renamed.get(name, name) + tab + rest for name, tab, rest in entries)
    key = hashlib.sha256(os.fsencode(reference.path + reference.index_path) + index).hexdigest()[:24]
    link = platformdirs.user_cache_path("thetascope") / "references" / f"{key}.fa"
    link.parent.mkdir(parents=True, exist_ok=True)
    for name, target in ((link, reference.path), (Path(f"{link}.gzi"), Path(reference.index_path).with_suffix(".gzi"))):
        with suppress(FileExistsError):
            name.symlink_to(target)
    if not Path(f"{link}.fai").is_file():
        with whole_file(Path(f"{link}.fai")) as temporary:
            temporary.write_bytes(index)
    return str(link)
