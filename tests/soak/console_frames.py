"""How smoothly the console draws a class of 3,000 series. `make console-frames` runs it.

The demo trades the class in a process of its own. A frame's time is the gap between two animation
frames of Chromium, which draws in software, and aims for 16.7 ms.
"""

import asyncio
import re
import subprocess
import sys
import tempfile
from datetime import date
from pathlib import Path
from statistics import median, quantiles

from playwright.async_api import expect

from tests.support.browser import visit

SECONDS = 20
# Every series has opened by then.
WARM_UP_SECONDS = 15
FRAME_TIMES = """([seconds, pixels]) => new Promise((resolve) => {
  const chain = document.getElementById("chain"), times = [];
  requestAnimationFrame(function frame(now) {
    times.push(now);
    if (pixels) chain.scrollTop = (times.length * pixels) % chain.scrollHeight;
    if (now - times[0] < seconds * 1000) requestAnimationFrame(frame);
    else resolve(times.slice(1).map((time, at) => time - times[at]));
  });
})"""


def write_chain(path):
    year = (date.today().year + 1) % 100
    path.write_text(
        "\n".join(
            f"AAA{year:02}{month:02}19{kind}{strike * 1000:08}"
            for month in range(1, 11)
            for strike in range(25, 175)
            for kind in "CP"
        )
    )


async def measure(url):
    async with visit(url) as page:
        await expect(page.locator("#class-facts")).to_contain_text("3,000 series")
        await asyncio.sleep(WARM_UP_SECONDS)
        for name, pixels in ("Watching", 0), ("Scrolling", 22):
            gaps_ms = await page.evaluate(FRAME_TIMES, [SECONDS, pixels])
            print(
                f"{name:<10}{len(gaps_ms) / SECONDS:3.0f} frames a second:"
                f" median {median(gaps_ms):.0f} ms, p99 {quantiles(gaps_ms, n=100)[-1]:.0f} ms,"
                f" worst {max(gaps_ms):.0f} ms"
            )


def main():
    with tempfile.TemporaryDirectory() as folder:
        write_chain(Path(folder, "chain.txt"))
        command = [sys.executable, "-m", "phlox", "demo", "--chain", "chain.txt", "--port", "0"]
        command += ["--seconds", "300"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as demo:
            try:
                url = next(
                    found[0] for line in demo.stdout if (found := re.search(r"http\S+", line))
                )
                asyncio.run(measure(url))
            finally:
                demo.terminate()


if __name__ == "__main__":
    main()
