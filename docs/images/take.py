"""Retakes the screenshots in this folder from a fresh demo. Needs Chromium, Playwright and Pillow."""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

FOLDER = Path(__file__).resolve().parent
OPERATOR, SAFEGUARDED, PASSWORD = "/esercenti/12345670017", "/esercenti/12345678903", "caldaia-2026"
# By login: the file's name, its height, the page, and a link to follow from there.
SHOTS = {
    "responsabile": [
        ("panoramica", 1052, f"{OPERATOR}/2026/", ""),
        ("calore-e-ricavi", 800, f"{OPERATOR}/2026/mesi/?month=2026-10", ""),
        ("riconciliazione", 800, f"{OPERATOR}/2026/riconciliazione/?network=R02", ""),
        ("chiusura", 800, f"{OPERATOR}/2025/comunicazione/", "a:text-is('Controlla e sigilla')"),
        ("sigillo", 550, f"{SAFEGUARDED}/2024/comunicazione/", ""),
    ],
    "revisore": [
        ("verifica", 1236, f"{OPERATOR}/verifica/", ""),
        ("correzione", 720, f"{OPERATOR}/verifica/", "tr:has-text('Due cifre invertite') a"),
        ("cella", 800, f"{OPERATOR}/2025/registro/cella/?network=R02&category=TER&month=2025-01", ""),
    ],
    "regolatore": [
        ("comunicazioni", 820, "/vigilanza/2025/", ""),
        ("ricevuta", 690, "/vigilanza/2025/", "tr:has-text('non concorda') th a"),
        ("confronto", 710, "/vigilanza/2025/confronto/", ""),
    ],
}


def log_in(page: Page, name: str) -> None:
    page.goto("/")
    page.fill("[name=login]", f"{name}@example.org")
    page.fill("[name=password]", PASSWORD)
    with page.expect_navigation():
        page.press("[name=password]", "Enter")


def take(page: Page, name: str, height: int, path: str, link: str) -> None:
    page.set_viewport_size({"width": 1366, "height": height})
    page.goto(path)
    if link:
        page.goto(page.locator(link).get_attribute("href") or "")
    page.wait_for_load_state("networkidle")
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1, dither=Image.Dither.NONE).save(
        FOLDER / f"{name}.png", optimize=True
    )


def take_all(address: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-lcd-text"])
        for login, shots in SHOTS.items():
            page = browser.new_page(base_url=address, locale="it-IT", reduced_motion="reduce")
            log_in(page, login)
            for shot in shots:
                take(page, *shot)


if __name__ == "__main__":
    command = [sys.executable, FOLDER.parents[1] / "manage.py", "demo", "--port", "0"]
    with (
        tempfile.TemporaryDirectory() as data,
        subprocess.Popen(command, env={**os.environ, "MTLT_DATA_DIR": data}, stdout=subprocess.PIPE, text=True) as demo,
    ):
        try:
            take_all(next(found[0] for line in demo.stdout if (found := re.search(r"http://[\d.:]+", line))))
        finally:
            demo.terminate()
