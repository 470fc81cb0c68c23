"""A simulator's control port, which takes the staff's actions: one JSON object a line, each way.

It is always on loopback. Under `certdesk host`, each request must also carry a token from a file that only
its owner can read, so that another account on the machine cannot act as the venue.
"""

import asyncio
import json
import re
import secrets
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from protocols.errors import BadInputError, CertdeskError, LineError
from protocols.message import to_text
from protocols.net.transport import explain
from protocols.settings import split_address
from protocols.util.config_files import read_text, write_whole

ANSWER_SECONDS = 30.0
MAX_ANSWER_BYTES = 64_000_000

_TOKEN = re.compile("certdesk-[0-9a-f]{32}")

Act: TypeAlias = Callable[[str, Mapping[str, Any]], Awaitable[dict[str, Any]]]


def _line(data: Mapping[str, Any]) -> bytes:
    return json.dumps(data, default=to_text).encode() + b"\n"


def write_token(path: Path) -> str:
    token = f"certdesk-{secrets.token_hex(16)}"
    write_whole(path, f"{token}\n")
    return token


def _read_token(path: Path) -> str:
    """Only what `write_token` wrote is ever sent, whichever file a profile names."""
    token = read_text(path).strip()
    if not _TOKEN.fullmatch(token):
        raise BadInputError(f"{path} is not a control port's token file.")
    return token


class ControlClient:
    """It holds no connection between actions, so there is nothing to close."""

    def __init__(self, address: str, token_file: Path | None = None) -> None:
        self.address, self._token_file = address, token_file
        try:
            self._host, self._port = split_address(address)
        except ValueError as error:
            raise BadInputError(f"The simulator's control address is wrong: {error}.") from None

    async def act(self, action: str, arguments: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """Raises BadInputError if the simulator refuses, and LineError if it cannot be reached."""
        request: dict[str, Any] = {"action": action, "arguments": dict(arguments or {})}
        if self._token_file:
            request["token"] = _read_token(self._token_file)
        try:
            async with asyncio.timeout(ANSWER_SECONDS):
                line = await self._ask(_line(request))
            answer = json.loads(line)
            if "error" in answer:
                raise BadInputError(answer["error"])
            return dict(answer["result"])
        except OSError as error:
            raise LineError(f"Cannot reach the simulator at {self.address}: {explain(error)}.") from error
        except (ValueError, KeyError, TypeError):
            raise LineError(f"{self.address} did not answer as a simulator's control port does.") from None

    async def _ask(self, request: bytes) -> bytes:
        reader, writer = await asyncio.open_connection(self._host, self._port, limit=MAX_ANSWER_BYTES)
        try:
            writer.write(request)
            return await reader.readline()
        finally:
            writer.close()


async def serve_staff(
    act: Act, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, token: str = ""
) -> None:
    """Answer one connection's requests until it closes or sends something else."""
    try:
        with suppress(ConnectionError, ValueError):  # ValueError is a line past the reader's limit
            while line := await reader.readline():
                request = _request(line)
                if request is None:
                    writer.write(_line({"error": 'Send {"action": "...", "arguments": {...}} on one line.'}))
                    return
                action, arguments, given = request
                if token and not secrets.compare_digest(given.encode(errors="replace"), token.encode()):
                    writer.write(_line({"error": "This control port needs the token in its token_file."}))
                    return
                try:
                    writer.write(_line({"result": await act(action, arguments)}))
                except CertdeskError as error:
                    writer.write(_line({"error": str(error)}))
    finally:
        writer.close()


def _request(line: bytes) -> tuple[str, dict[str, Any], str] | None:
    try:
        request = json.loads(line)
        return str(request["action"]), dict(request.get("arguments") or {}), str(request.get("token"))
    except (ValueError, KeyError, TypeError, RecursionError):
        return None
