"""Chromium and Firefox behind one small interface. All input goes through the browser, as a user's would.

Playwright drives only its own build of Firefox, so the system's is driven over WebDriver BiDi. Both ask for
reduced motion, so that a transfer does not play on while a test goes to the next.
"""

import itertools
import json
import os
import re
import shutil
import subprocess
import tempfile
import threading
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright
from websockets.sync.client import connect

PATIENCE_S = 120


@contextmanager
def playwright_chromium():
    with sync_playwright() as playwright:
        offline = ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=offline)
        yield browser
        browser.close()


class Chromium:
    def __init__(self, page):
        self.page, self.errors = page, []
        page.set_default_timeout(1000 * PATIENCE_S)
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))

    @staticmethod
    @contextmanager
    def launch():
        with playwright_chromium() as browser:
            yield Chromium(browser.new_page(reduced_motion="reduce"))

    def resize(self, width, height):
        self.page.set_viewport_size({"width": width, "height": height})

    def open(self, file):
        self.page.goto(file.as_uri())

    def evaluate(self, expression):
        return self.page.evaluate(expression)

    def click(self, x, y):
        self.page.mouse.click(x, y)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def wheel(self, x, y, pixels, control=False):
        self.page.mouse.move(x, y)
        if control:
            self.page.keyboard.down("Control")
        self.page.mouse.wheel(0, pixels)
        if control:
            self.page.keyboard.up("Control")


FIREFOX_PREFERENCES = """
user_pref("network.dns.disabled", true);
user_pref("ui.prefersReducedMotion", 1);
user_pref("webgl.force-enabled", true);
"""
# WebDriver's codes for the keys that are no character.
KEY_CODES = {
    "Tab": "\ue004",
    "Enter": "\ue007",
    "Shift": "\ue008",
    "Control": "\ue009",
    "Escape": "\ue00c",
    "Space": " ",
    "End": "\ue010",
    "Home": "\ue011",
    "ArrowLeft": "\ue012",
    "ArrowUp": "\ue013",
    "ArrowRight": "\ue014",
    "ArrowDown": "\ue015",
}


def key_actions(kind, keys):
    return [{"type": kind, "value": KEY_CODES.get(key, key)} for key in keys]


class Firefox:
    def __init__(self, socket):
        self.socket, self.errors, self.numbers = socket, [], itertools.count(1)
        self.call("session.new", capabilities={})
        self.call("session.subscribe", events=["log.entryAdded"])
        self.context = self.call("browsingContext.create", type="tab")["context"]

    @staticmethod
    @contextmanager
    def launch():
        program = shutil.which("firefox-esr") or shutil.which("firefox")
        with tempfile.TemporaryDirectory() as profile:
            Path(profile, "user.js").write_text(FIREFOX_PREFERENCES)
            command = [program, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port=0"]
            # With no display, WebGL comes from Mesa through EGL.
            environment = os.environ | {"MOZ_WEBGL_FORCE_EGL": "1", "EGL_PLATFORM": "surfaceless"}
            pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
            with subprocess.Popen(command, env=environment, text=True, **pipes) as process:
                try:
                    address = next(found[0] for line in process.stderr if (found := re.search(r"ws://\S+", line)))
                    # A full pipe would stall the browser.
                    threading.Thread(target=process.stderr.read).start()
                    with connect(f"{address}/session", proxy=None, max_size=None, ping_interval=None) as socket:
                        yield Firefox(socket)
                finally:
                    process.terminate()

    def call(self, method, **parameters):
        number = next(self.numbers)
        self.socket.send(json.dumps({"id": number, "method": method, "params": parameters}))
        while (message := json.loads(self.socket.recv(PATIENCE_S))).get("id") != number:
            if message["params"]["level"] == "error":
                self.errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]

    def act(self, kind, actions):
        self.call(
            "input.performActions", context=self.context, actions=[{"type": kind, "id": kind, "actions": actions}]
        )

    def resize(self, width, height):
        self.call("browsingContext.setViewport", context=self.context, viewport={"width": width, "height": height})

    def open(self, file):
        self.call("browsingContext.navigate", context=self.context, url=file.as_uri(), wait="complete")

    def evaluate(self, expression):
        as_text = f"Promise.resolve({expression}).then((value) => JSON.stringify(value ?? null))"
        answer = self.call("script.evaluate", expression=as_text, target={"context": self.context}, awaitPromise=True)
        assert answer["type"] == "success", answer["exceptionDetails"]["text"]
        return json.loads(answer["result"]["value"])

    def click(self, x, y):
        buttons = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self.act("pointer", [{"type": "pointerMove", "x": x, "y": y}, *buttons])

    def press(self, *keys):
        actions = []
        for key in keys:
            chord = re.split(r"\+(?=.)", key)
            actions += key_actions("keyDown", chord) + key_actions("keyUp", reversed(chord))
        self.act("key", actions)

    def wheel(self, x, y, pixels, control=False):
        if control:
            self.act("key", key_actions("keyDown", ["Control"]))
        self.act("wheel", [{"type": "scroll", "x": x, "y": y, "deltaX": 0, "deltaY": pixels}])
        if control:
            self.act("key", key_actions("keyUp", ["Control"]))
