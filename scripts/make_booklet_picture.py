"""Writes the README's picture of the example booklet. It needs pdftoppm, from poppler."""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

import hydro

ROOT = Path(__file__).parent.parent
PAGES = (7, 17, 19)  # cross curves, limiting KG, a condition

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        hydro.save(hydro.make_booklet(hydro.load_ship(ROOT / "hulls" / "cargo.toml")), folder / "booklet.pdf")
        subprocess.run(["pdftoppm", "-r", "70", "-png", folder / "booklet.pdf", folder / "page"], check=True)
        pages = [ImageOps.expand(Image.open(folder / f"page-{page:02}.png"), 2, "#8a949e") for page in PAGES]
    sheet = Image.new("RGB", (sum(page.width for page in pages), pages[0].height))
    for index, page in enumerate(pages):
        sheet.paste(page, (index * page.width, 0))
    sheet.quantize(128).save(ROOT / "docs" / "images" / "booklet.png", optimize=True)
