"""A headless Firefox, driven through Marionette, its own protocol. Playwright drives only its own patched build."""

import json
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager

PROGRAM = shutil.which("firefox-esr") or shutil.which("firefox")
PATIENCE_SECONDS = 60
POLL_SECONDS = 0.05
# WebDriver's codes.
ENTER, ESCAPE, HOME, RIGHT = "\ue007", "\ue00c", "\ue011", "\ue014"
COMMAND = 0
DOWNLOAD_TO_OWN_FOLDER = 2


def eventually(find):
    """Return the first true value of a function."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := find()):
        assert time.monotonic() < deadline, "Firefox did not get there"
        time.sleep(POLL_SECONDS)
    return found


class Firefox:
    def __init__(self, stream):
        self.stream = stream
        self._receive()  # the greeting
        self.send("NewSession")

    def _receive(self):
        """A message is its length, a colon, and JSON."""
        length = b"".join(iter(lambda: self.stream.read(1) or b":", b":"))
        return json.loads(self.stream.read(int(length)))

    def send(self, command, **parameters):
        message = json.dumps([COMMAND, 0, f"WebDriver:{command}", parameters]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        *_, error, result = self._receive()
        assert error is None, error
        return result

    def read(self, selector, name):
        """Return a property of an element, or None if there is no such element."""
        script = "return document.querySelector(arguments[0])?.[arguments[1]];"
        return self.send("ExecuteScript", script=script, args=[selector, name])["value"]

    def _act(self, device, *actions):
        self.send("PerformActions", actions=[{"type": device, "id": device, "actions": actions}])

    def _middle_of(self, selector):
        return {"origin": self.send("FindElement", using="css selector", value=selector)["value"], "x": 0, "y": 0}

    def click(self, selector):
        self.drag(selector, 0, 0)

    def drag(self, selector, dx, dy):
        self._act(
            "pointer",
            {"type": "pointerMove", **self._middle_of(selector)},
            {"type": "pointerDown", "button": 0},
            {"type": "pointerMove", "origin": "pointer", "x": dx, "y": dy},
            {"type": "pointerUp", "button": 0},
        )

    def wheel(self, selector, pixels):
        self._act("wheel", {"type": "scroll", "deltaX": 0, "deltaY": pixels, **self._middle_of(selector)})

    def type(self, keys):
        self._act("key", *({"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")))


@contextmanager
def firefox(folder):
    """Start Firefox with a new profile. Its downloads go into the folder."""
    profile = folder / "profile"
    profile.mkdir()
    preferences = {
        "marionette.port": 0,  # any free one, on the loopback interface
        "browser.download.folderList": DOWNLOAD_TO_OWN_FOLDER,
        "browser.download.dir": str(folder),
        "browser.download.alwaysOpenPanel": False,
        "ui.prefersReducedMotion": 1,
        # Otherwise the browser calls its makers as it starts.
        "network.dns.disabled": True,
    }
    lines = [f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in preferences.items()]
    (profile / "user.js").write_text("\n".join(lines))
    arguments = [PROGRAM, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            port_file = profile / "MarionetteActivePort"
            port = int(eventually(lambda: port_file.exists() and port_file.read_text()))
            with (
                socket.create_connection(("127.0.0.1", port), PATIENCE_SECONDS) as link,
                link.makefile("rwb") as stream,
            ):
                yield Firefox(stream)
        finally:
            process.terminate()
