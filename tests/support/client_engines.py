"""FIX engines that we did not write, each as a client that does nothing but keep its session.

python -m tests.support.client_engines quickfix|fixcore SETTINGS    # runs until its input closes
"""

import asyncio
import sys


def run_quickfix(path):
    import quickfix

    def ignore(*_):
        return None

    callbacks = ("onCreate", "onLogon", "onLogout", "toAdmin", "fromAdmin", "toApp", "fromApp")
    application = type("Idle", (quickfix.Application,), dict.fromkeys(callbacks, ignore))()
    settings = quickfix.SessionSettings(path)
    store = quickfix.FileStoreFactory(settings)
    # The unthreaded one can miss that it has itself disconnected, and then does not connect again.
    initiator = quickfix.ThreadedSocketInitiator(application, store, settings)
    initiator.start()
    sys.stdin.read()
    initiator.stop(True)


async def run_fixcore(path):
    from fixcore.application import Application
    from fixcore.session.session_settings import SessionSettings
    from fixcore.transport import SocketInitiator

    initiator = SocketInitiator(SessionSettings.from_file(path), Application())
    await initiator.start()
    await asyncio.to_thread(sys.stdin.read)
    await initiator.stop()


if __name__ == "__main__":
    engine, settings_file = sys.argv[1:]
    if engine == "quickfix":
        run_quickfix(settings_file)
    else:
        asyncio.run(run_fixcore(settings_file))
