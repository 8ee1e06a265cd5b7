"""Headless Chromium, driven through its DevTools pipe. It can resolve no host name."""

import base64
import json
import os
import select
import subprocess
from contextlib import contextmanager

_PATIENCE = 120
_FLAGS = (
    "--headless",
    "--remote-debugging-pipe",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-gpu",
    # Containers give it neither a sandbox nor much shared memory.
    "--no-sandbox",
    "--disable-dev-shm-usage",
)


@contextmanager
def launch(executable, folder):
    # Chromium reads commands from descriptor 3, and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", executable, *_FLAGS]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*command, f"--user-data-dir={folder / 'profile'}"], **pipes) as process:
        try:
            yield Browser(process, folder)
        finally:
            process.terminate()


class Browser:
    def __init__(self, process, folder):
        self._process, self._folder = process, folder
        self._unread, self._events, self._number = b"", [], 0
        self._send(
            "Browser.setDownloadBehavior",
            behavior="allowAndName",
            downloadPath=str(folder),
            eventsEnabled=True,
        )
        target = self._send("Target.createTarget", url="about:blank")
        self._tab = self._send("Target.attachToTarget", flatten=True, **target)["sessionId"]
        for domain in ("Page", "Network", "Runtime", "Log"):
            self._send(f"{domain}.enable", self._tab)

    def open(self, file, width=1200):
        size = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self._send("Emulation.setDeviceMetricsOverride", self._tab, **size)
        self._events.clear()
        self._send("Page.navigate", self._tab, url=file.as_uri())
        self._await("Page.loadEventFired")

    def evaluate(self, expression):
        answer = self._send(
            "Runtime.evaluate",
            self._tab,
            expression=expression,
            returnByValue=True,
            awaitPromise=True,
            userGesture=True,
        )
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def texts(self, selector):
        found = f"document.querySelectorAll({json.dumps(selector)})"
        return [
            " ".join(text.split()) for text in self.evaluate(f"Array.from({found}, (each) => each.innerText)")
        ]

    def click(self, selector):
        self.evaluate(f"document.querySelector({json.dumps(selector)}).click()")

    def type(self, selector, text):
        self.evaluate(
            f"{{ const box = document.querySelector({json.dumps(selector)}); box.focus(); box.select() }}"
        )
        self._send("Input.insertText", self._tab, text=text)

    def download(self, selector):
        self.click(selector)
        done = self._await("Browser.downloadProgress", state="completed")
        return self._folder / done["guid"]

    def screenshot(self, file):
        size = self._send("Page.getLayoutMetrics", self._tab)["cssContentSize"]
        shot = self._send(
            "Page.captureScreenshot", self._tab, captureBeyondViewport=True, clip={**size, "scale": 1}
        )
        file.write_bytes(base64.b64decode(shot["data"]))

    @property
    def requests(self):
        return [each["params"]["request"]["url"] for each in self._of("Network.requestWillBeSent")]

    @property
    def complaints(self):
        """Script errors, and whatever the page's policy blocked."""
        return self._of("Runtime.exceptionThrown", "Log.entryAdded")

    def _of(self, *methods):
        return [event for event in self._events if event["method"] in methods]

    def _await(self, method, **wanted):
        while True:
            for event in self._of(method):
                if wanted.items() <= event["params"].items():
                    self._events.remove(event)
                    return event["params"]
            self._receive()

    def _send(self, method, session=None, **params):
        self._number += 1
        message = {"id": self._number, "method": method, "params": params}
        self._process.stdin.write(
            json.dumps(message | ({"sessionId": session} if session else {})).encode() + b"\0"
        )
        self._process.stdin.flush()
        while (answer := self._receive()).get("id") != self._number:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            assert select.select([self._process.stdout], [], [], _PATIENCE)[0], "Chromium does not answer"
            chunk = os.read(self._process.stdout.fileno(), 1 << 20)
            assert chunk, "Chromium has quit"
            self._unread += chunk
        text, _, self._unread = self._unread.partition(b"\0")
        message = json.loads(text)
        if "method" in message:
            self._events.append(message)
        return message
