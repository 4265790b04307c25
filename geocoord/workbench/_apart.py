"""A long call in a process of its own, so that previews go on meanwhile and it can be ended at any moment."""

import asyncio
import multiprocessing
import signal
from collections.abc import Awaitable, Callable
from typing import Any

from starlette.requests import ClientDisconnect

from geocoord._errors import RunError


async def apart(unwanted: Callable[[], Awaitable[bool]], work: Callable[..., Any], *arguments: object) -> Any:
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_answer, args=(sender, work, arguments), daemon=True)
    with receiver:
        with sender:
            process.start()
        try:
            while not receiver.poll():
                if await unwanted():
                    raise ClientDisconnect
                await asyncio.sleep(0.05)
            answer = receiver.recv()
        except (EOFError, BrokenPipeError):
            raise RunError("The computation ended without an answer, perhaps for want of memory.") from None
        finally:
            process.kill()
            process.join()
    if isinstance(answer, Exception):
        raise answer
    return answer


def _answer(sender: Any, work: Callable[..., Any], arguments: tuple[object, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The server ends it.
    try:
        sender.send(work(*arguments))
    except Exception as error:
        sender.send(error)
