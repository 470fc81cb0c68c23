"""The staff's line to a simulator: one JSON object a line, each way."""

import asyncio
import json
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from typing import Any, TypeAlias

from protocols.errors import BadInputError, CertdeskError, LineError
from protocols.message import to_text
from protocols.net.transport import explain
from protocols.settings import split_address

ANSWER_SECONDS = 30.0
MAX_ANSWER_BYTES = 64_000_000

RecordedAction: TypeAlias = Callable[[str, Mapping[str, Any]], Awaitable[dict[str, Any]]]


def _line(data: Mapping[str, Any]) -> bytes:
    return json.dumps(data, default=to_text).encode() + b"\n"


class ControlClient:
    """It holds no connection between actions, so there is nothing to close."""

    def __init__(self, address: str) -> None:
        self.address = address
        try:
            self._host, self._port = split_address(address)
        except ValueError as error:
            raise BadInputError(f"The simulator's control address is wrong: {error}.") from None

    async def act(self, action: str, arguments: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """Raises BadInputError if the simulator refuses, and LineError if it cannot be reached."""
        try:
            async with asyncio.timeout(ANSWER_SECONDS):
                line = await self._ask(_line({"action": action, "arguments": dict(arguments or {})}))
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
    act: RecordedAction, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
) -> None:
    """Answer one connection's requests until it closes or sends something else."""
    try:
        with suppress(ConnectionError, ValueError):  # ValueError is a line past the reader's limit
            while line := await reader.readline():
                request = _request(line)
                if request is None:
                    writer.write(_line({"error": 'Send {"action": "...", "arguments": {...}} on one line.'}))
                    return
                try:
                    writer.write(_line({"result": await act(*request)}))
                except CertdeskError as error:
                    writer.write(_line({"error": str(error)}))
    finally:
        writer.close()


def _request(line: bytes) -> tuple[str, dict[str, Any]] | None:
    try:
        request = json.loads(line)
        return str(request["action"]), dict(request.get("arguments") or {})
    except (ValueError, KeyError, TypeError, RecursionError):
        return None
