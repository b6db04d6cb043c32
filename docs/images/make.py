"""Redraw the manual's pictures from the real output. Needs Chromium and Poppler's pdftoppm."""

import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageChops, ImageOps
from rich.console import Console
from rich.text import Text

HERE = Path(__file__).resolve().parent
PAGE = '<pre style="font: 13px/1.25 DejaVu Sans Mono, monospace">{code}</pre>'
QUIET = ("--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update")


def platecheck(*arguments):
    command, colour = [sys.executable, "-m", "platecli", *map(str, arguments)], {"FORCE_COLOR": "1", "COLUMNS": "100"}
    return subprocess.run(
        command, cwd=HERE.parent.parent, env=os.environ | colour, capture_output=True, text=True
    ).stdout


def chromium(work, *arguments):
    root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", "--headless", *QUIET, *root, f"--user-data-dir={work / 'profile'}", *arguments]
    subprocess.run(command, check=True, capture_output=True)


def table(work):
    console = Console(record=True, file=io.StringIO(), width=100)
    console.print(Text.from_ansi(platecheck("run", "cases/roro-test-deck.toml")))
    (work / "table.html").write_text(console.export_html(inline_styles=True, code_format=PAGE), encoding="utf-8")
    chromium(work, f"--screenshot={work / 'table.png'}", "--window-size=900,1000", (work / "table.html").as_uri())
    image = Image.open(work / "table.png").convert("RGB")
    return ImageOps.expand(image.crop(ImageChops.invert(image).getbbox()), 14, "white")


def report(work):
    platecheck("run", "cases/trailer-deck.toml", "--report", work / "report.html")
    chromium(work, f"--print-to-pdf={work / 'report.pdf'}", "--no-pdf-header-footer", (work / "report.html").as_uri())
    subprocess.run(["pdftoppm", "-r", "75", "-png", work / "report.pdf", work / "page"], check=True)
    first, _, middle, *_, last = sorted(work.glob("page-*"))
    pages = [Image.open(page) for page in (first, middle, last)]
    sheet = Image.new("RGB", (sum(page.width + 4 for page in pages) + 4, pages[0].height + 8), "grey")
    for index, page in enumerate(pages):
        sheet.paste(page, (4 + index * (page.width + 4), 4))
    return sheet


def rating(work):
    vary = "--vary", "trailer.print_length=150:350:50", "--vary", "trailer.tyres=1,2"
    platecheck("rate", "cases/trailer-deck.toml", "--load", "trailer", *vary, "--chart", work / "rating.png")
    image = Image.open(work / "rating.png").convert("RGB")
    return image.resize((image.width * 2 // 3, image.height * 2 // 3), Image.Resampling.LANCZOS)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for draw in (table, report, rating):
            draw(Path(folder)).quantize(256, Image.Quantize.FASTOCTREE).save(
                HERE / f"{draw.__name__}.png", optimize=True
            )
