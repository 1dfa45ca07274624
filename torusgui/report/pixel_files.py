"""Write PNG and TIFF a strip at a time.

Pillow wants the whole picture, which at 1200 dpi is hundreds of megabytes, and nothing can interrupt its encoding.
"""

import io
import struct
import zlib
from collections.abc import Iterable, Iterator
from itertools import accumulate

import numpy as np
from PIL import Image
from PIL import TiffImagePlugin as Tiff

from torusgui.progress import Progress
from torusgui.stats.arrays import Array

ROWS_IN_A_STRIP = 32
_INCHES_IN_A_METRE = 1 / 0.0254
_LZW, _RGB, _INCHES = 5, 2, 2  # TIFF's codes


def png(bands: Iterable[Array], dpi: int, progress: Progress) -> bytes:
    """`bands` hold opaque RGBA rows. All but the last must be a whole number of strips."""
    compressor, parts, width, height = zlib.compressobj(3), [], 0, 0
    for strip in _strips(bands, progress):
        width, height = strip.width, height + strip.height
        # Each row starts with the number of its filter, and flat colours pack best with none.
        rows = np.zeros((strip.height, 1 + 3 * width), np.uint8)
        rows[:, 1:] = np.asarray(strip).reshape(strip.height, -1)
        parts.append(compressor.compress(rows.data))
    per_metre = round(dpi * _INCHES_IN_A_METRE)
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0),  # 8 bits each of red, green and blue
        b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1),
        b"".join([b"IDAT", *parts, compressor.flush()]),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )


def tiff(bands: Iterable[Array], dpi: int, progress: Progress) -> bytes:
    """As journals ask: RGB with no transparency, compressed without loss."""
    strips, width, height = [], 0, 0
    for strip in _strips(bands, progress):
        width, height = strip.width, height + strip.height
        strips.append(_lzw(strip))
    sizes = tuple(map(len, strips))
    tags = Tiff.ImageFileDirectory_v2()
    tags.update(
        {
            Tiff.IMAGEWIDTH: width,
            Tiff.IMAGELENGTH: height,
            Tiff.BITSPERSAMPLE: (8, 8, 8),
            Tiff.COMPRESSION: _LZW,
            Tiff.PHOTOMETRIC_INTERPRETATION: _RGB,
            Tiff.SAMPLESPERPIXEL: 3,
            Tiff.ROWSPERSTRIP: ROWS_IN_A_STRIP,
            # Pillow counts these from the end of the tags.
            Tiff.STRIPOFFSETS: tuple(accumulate(sizes[:-1], initial=0)),
            Tiff.STRIPBYTECOUNTS: sizes,
            Tiff.X_RESOLUTION: dpi,
            Tiff.Y_RESOLUTION: dpi,
            Tiff.RESOLUTION_UNIT: _INCHES,
        }
    )
    tags.save(output := io.BytesIO())
    output.writelines(strips)
    return output.getvalue()


def _lzw(strip: Image.Image) -> bytes:
    """Taken from a TIFF of this strip alone."""
    file = io.BytesIO()
    strip.save(file, "TIFF", compression="tiff_lzw", strip_size=3 * strip.width * strip.height)
    with Tiff.TiffImageFile(io.BytesIO(file.getvalue())) as alone:
        (start,), (size,) = alone.tag_v2[Tiff.STRIPOFFSETS], alone.tag_v2[Tiff.STRIPBYTECOUNTS]
    return file.getvalue()[start : start + size]


def _strips(bands: Iterable[Array], progress: Progress) -> Iterator[Image.Image]:
    for band in bands:
        for top in range(0, len(band), ROWS_IN_A_STRIP):
            progress()
            yield Image.fromarray(band[top : top + ROWS_IN_A_STRIP]).convert("RGB")
