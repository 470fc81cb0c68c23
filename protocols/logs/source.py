"""A file or standard input as chunks of bytes, with gzip undone."""

import codecs
import io
import os
import stat
import sys
import zlib
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from protocols.errors import BadInputError

CHUNK_BYTES = 1 << 16
_HEAD_BYTES = 64
_GZIP = b"\x1f\x8b"
_ARCHIVES = {
    b"PK\x03\x04": "zip",
    b"BZh": "bzip2",
    b"\xfd7zXZ": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"7z\xbc": "7z",
    b"\x04\x22\x4d\x18": "lz4",
}


class Source:
    """`-` is standard input. Iterate over `chunks` once; `head` is its beginning."""

    def __init__(self, path: str) -> None:
        self.name = "standard input" if path == "-" else path
        self.position = 0
        self.warnings: list[str] = []
        try:
            self._file = (
                io.FileIO(sys.stdin.fileno(), closefd=False) if path == "-" else io.FileIO(Path(path))
            )
        except OSError as error:
            raise BadInputError(f"{self.name}: {error.strerror}.") from None
        status = os.fstat(self._file.fileno())  # on Windows a pipe claims to be seekable, and to have a size
        self.size = status.st_size if stat.S_ISREG(status.st_mode) else 0
        """0 for a pipe."""
        self.head, self.chunks = _peeked(self._read())
        if self.head.startswith(_GZIP):
            self.head, self.chunks = _peeked(self._unzipped(self.chunks))
        for mark, kind in _ARCHIVES.items():
            if self.head.startswith(mark):
                self._file.close()
                raise BadInputError(
                    f"{self.name} is a {kind} archive. Unpack it first; only gzip is read as it is."
                )

    def _read(self) -> Iterator[bytes]:
        with self._file:
            try:
                while chunk := self._file.read(CHUNK_BYTES):
                    self.position += len(chunk)
                    yield chunk
            except OSError as error:
                raise BadInputError(f"{self.name}: {error.strerror}.") from None

    def _unzipped(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        member = zlib.decompressobj(wbits=31)
        try:
            for chunk in chunks:
                while chunk := chunk.lstrip(b"\x00") if member.eof else chunk:
                    if member.eof:
                        member = zlib.decompressobj(wbits=31)
                    yield member.decompress(chunk, CHUNK_BYTES)
                    chunk = member.unused_data if member.eof else member.unconsumed_tail
            yield member.flush()
        except zlib.error:
            self.warnings.append("The gzip data is damaged; what came before the damage was read.")
        else:
            if not member.eof:
                self.warnings.append("The gzip data is cut off; what came before the cut was read.")


def _peeked(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= _HEAD_BYTES:
            break
    return head, chain([head], chunks)


def as_utf8(chunks: Iterator[bytes], encoding: str | None) -> Iterator[bytes]:
    """Text in a wide encoding, narrowed. Any other is left alone, since FIX counts bytes."""
    if encoding == "utf-8-sig":
        return chain([next(chunks).removeprefix(codecs.BOM_UTF8)], chunks)
    if encoding is None:
        return chunks
    return (text.encode() for text in codecs.iterdecode(chunks, encoding, "replace"))
