"""A page in the system's Chromium."""

import shutil
from contextlib import asynccontextmanager

from playwright.async_api import async_playwright, expect

PATIENCE_MS = 60_000
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@asynccontextmanager
async def visit(url, may_log=()):
    """Fails if the page throws, or logs an error that has none of the texts in `may_log`."""
    errors = []
    expect.set_options(timeout=PATIENCE_MS)
    async with (
        async_playwright() as driver,
        await driver.chromium.launch(
            executable_path=shutil.which("chromium"), args=OFFLINE
        ) as browser,
    ):
        page = await browser.new_page(viewport={"width": 1600, "height": 940})
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        await page.goto(url)
        try:
            yield page
        finally:
            assert [each for each in errors if not any(text in each for text in may_log)] == []
