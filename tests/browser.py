"""Real servers on loopback, and a headless Chromium to use them."""

import os
import queue
import re
import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
from playwright.sync_api import sync_playwright

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def find_chromium():
    names = [os.environ.get("PIPEWORKS_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome", "chrome"]
    return next(filter(None, map(shutil.which, filter(None, names))), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)
        yield browser
        browser.close()


@contextmanager
def serving(scratch, *arguments, settings=None):
    """Run `pipeworks lab ...` or `pipeworks demo ...` with Jupyter's own files in `scratch`, and give its address."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_SETTINGS_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    env = os.environ | {name: str(Path(scratch, name)) for name in folders} | {"PYTHONUNBUFFERED": "1"}
    quiet = {"apputils-extension/notification": '{"fetchNews": "false", "checkForUpdates": false}'}
    for plugin, text in (quiet | (settings or {})).items():
        path = Path(env["JUPYTERLAB_SETTINGS_DIR"], "@jupyterlab", f"{plugin}.jupyterlab-settings")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    command = [sys.executable, "-m", "pipeworks", *map(str, arguments), "--no-browser", f"--port={port}"]
    server = psutil.Popen(
        command, env=env, cwd=scratch, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    )
    addresses, log = queue.Queue(), []

    def listen():
        for line in server.stdout:
            log.append(line)
            if match := re.search(r"http://(127\.0\.0\.1|localhost):\d+/\S*", line):
                addresses.put(match[0])
        addresses.put(None)

    threading.Thread(target=listen, daemon=True).start()
    try:
        address = addresses.get(timeout=90)
        assert address, "".join(log)
        for _ in range(300):  # the address is printed just before the port opens
            with suppress(ConnectionRefusedError), socket.create_connection(("127.0.0.1", urlsplit(address).port)):
                break
            time.sleep(0.1)
        yield address
    finally:
        with suppress(psutil.NoSuchProcess):
            family = server.children(recursive=True)
            server.terminate()
            for process in psutil.wait_procs([server, *family], timeout=10)[1]:
                process.kill()


def open_notebook(page, address, name):
    base, token = address.split("/lab")[0], address.partition("token=")[2]
    page.goto(f"{base}/lab/tree/{name}?token={token}&reset")
    page.wait_for_selector(".jp-Notebook .jp-Cell", timeout=90_000)
    # JupyterLab drops a Run All that comes while the kernel is still starting.
    page.locator("#jp-main-statusbar").get_by_text("(ipykernel) | Idle").wait_for(timeout=90_000)


def run_all(page):
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()
    page.wait_for_selector(".pw-board .noUi-handle", state="attached", timeout=120_000)
    page.wait_for_function("() => !document.body.innerText.includes('[*]')", timeout=120_000)


def explorer(page):
    board = page.locator(".pw-board").filter(has=page.locator(".noUi-handle")).first
    board.wait_for(timeout=120_000)
    board.evaluate("element => element.scrollIntoView()")
    return board


def drag(page, board, index, *fractions, steps=5):
    """Drag a slider through these fractions of its track."""
    track = board.locator(".noUi-base").nth(index).bounding_box()
    board.locator(".noUi-handle").nth(index).hover()
    page.mouse.down()
    for fraction in fractions:
        page.mouse.move(track["x"] + fraction * track["width"], track["y"] + track["height"] / 2, steps=steps)
    page.mouse.up()


WHOLE_NOTEBOOK = {"notebook-extension/tracker": '{"windowingMode": "none"}'}
