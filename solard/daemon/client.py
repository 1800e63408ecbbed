"""The calling end of the control socket: one line of JSON each way. Imports almost nothing."""

import json
import os
import socket
from collections.abc import Callable

SERVICE_SOCKET = "/run/solard/solard.sock"
_PATIENCE_SECONDS = 15.0


def demo_signpost() -> str:
    """A link to the socket of this user's newest demo."""
    return f"/tmp/solard-demo-{os.getuid()}.sock"


def find_socket() -> str:
    """The service's, or else a demo's."""
    signpost = demo_signpost()
    # Anyone may write to /tmp, so only the user's own link counts.
    has_demo = os.path.exists(signpost) and os.lstat(signpost).st_uid == os.getuid()
    service = os.path.exists(os.path.dirname(SERVICE_SOCKET))
    return signpost if has_demo and not service else SERVICE_SOCKET


def by_short_name(path: str, bind_or_connect: Callable[[str], None]) -> None:
    """A socket's path may have 107 bytes at most; its open directory has a shorter one."""
    if len(os.fsencode(path)) < 100:
        bind_or_connect(path)
        return
    directory, name = os.path.split(os.path.abspath(path))
    descriptor = os.open(directory, os.O_PATH)
    try:
        bind_or_connect(f"/proc/self/fd/{descriptor}/{name}")
    finally:
        os.close(descriptor)


def call(path: str, words: list[str]) -> dict[str, object]:
    """The answer has `ok`, `bad_input`, `message` and `status`."""
    try:
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(_PATIENCE_SECONDS)
            by_short_name(path, connection.connect)
            connection.sendall(json.dumps({"command": words}).encode() + b"\n")
            with connection.makefile("rb") as answer:
                return dict(json.loads(answer.readline(1 << 20)))
    except (FileNotFoundError, ConnectionRefusedError):
        raise OSError(f"solard is not running: nothing listens at {path}") from None
    except PermissionError:
        raise OSError(f"{path}: not allowed in; use sudo, or join the group solard") from None
    except (OSError, ValueError, TypeError):
        raise OSError(f"solard did not answer at {path}") from None
