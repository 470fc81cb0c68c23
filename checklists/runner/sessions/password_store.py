"""Keeping passwords between processes: the system's keyring, and a sealed note of each change."""

import asyncio
import base64
import hashlib
import json
import secrets
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from cryptography.fernet import Fernet, InvalidToken

from checklists.paths import data_folder
from checklists.private_files import private_file, private_folder
from protocols.errors import BadInputError, StorageError
from protocols.util.config_files import write_whole

SERVICE = "certdesk"
KEYRING_SECONDS = 15.0  # long enough to unlock one
_ROUNDS = 200_000


async def _with_keyring(use: Callable[[Any], Any]) -> Any:
    """None where there is no keyring, or it is locked, broken or stuck."""
    outcome = []

    def work() -> None:
        with suppress(Exception):  # each backend has its own errors
            import keyring

            outcome.append(use(keyring))

    # A daemon, so that a keyring that never answers cannot keep the process from ending.
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    await asyncio.to_thread(thread.join, KEYRING_SECONDS)
    return outcome[0] if outcome else None


async def from_keyring(account: str) -> str:
    return str(await _with_keyring(lambda keyring: keyring.get_password(SERVICE, account)) or "")


async def to_keyring(account: str, password: str) -> bool:
    def store(keyring: Any) -> bool:
        keyring.set_password(SERVICE, account, password)
        return bool(keyring.get_password(SERVICE, account) == password)

    return bool(await _with_keyring(store))


class SealedNote:
    """What became of an account's password. Any password that it has had opens the note; nothing else does.

    So the old password in an environment variable still leads to the new one, and the file alone gives none.
    """

    def __init__(self, account: str) -> None:
        self.path = data_folder() / "passwords" / f"{hashlib.sha256(account.encode()).hexdigest()[:20]}.json"
        self._salt = secrets.token_bytes(16)
        self._keys: list[str] = []
        self._derived: dict[str, str] = {}

    def key(self, password: str) -> str:
        """Slow on purpose, the first time."""
        if password not in self._derived:
            secret = password.encode(errors="surrogatepass")
            derived = hashlib.pbkdf2_hmac("sha256", secret, self._salt, _ROUNDS)
            self._derived[password] = base64.urlsafe_b64encode(derived).decode()
        return self._derived[password]

    def read(self, password: str) -> Any:
        with suppress(OSError, ValueError, KeyError, TypeError):
            stored = json.loads(self.path.read_bytes())
            self._salt, self._derived = bytes.fromhex(stored["salt"]), {}
            for box in stored["boxes"]:
                with suppress(InvalidToken):
                    self._keys, content = json.loads(Fernet(self.key(password)).decrypt(box))
                    return content
        return None

    def write(self, content: Any, passwords: Iterable[str]) -> None:
        self._keys = list(dict.fromkeys([*self._keys, *map(self.key, passwords)]))
        plain = json.dumps([self._keys, content]).encode()
        boxes = [Fernet(key).encrypt(plain).decode() for key in self._keys]
        try:
            private_folder(self.path.parent)
            write_whole(self.path, json.dumps({"salt": self._salt.hex(), "boxes": boxes}))
            private_file(self.path)
        except (BadInputError, OSError) as error:
            raise StorageError(f"{error} A password is not changed unless the change can be kept.") from None

    def remove(self) -> None:
        self._keys = []
        self.path.unlink(missing_ok=True)
