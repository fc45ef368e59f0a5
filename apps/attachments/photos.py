"""Telling a photo from any other file."""

from io import BytesIO

# Only formats that hold no script, as a photo opens in the browser. A phone's JPEG with a depth map reads as MPO.
_SHOWN = {"JPEG": "image/jpeg", "MPO": "image/jpeg", "PNG": "image/png", "WEBP": "image/webp", "GIF": "image/gif"}
_THUMBNAIL = (480, 480)
_MOST_PIXELS = 25_000_000  # once a JPEG has been scaled down as it is read


def as_photo(content: bytes) -> tuple[str, bytes] | None:
    """Return a photo's media type and an upright thumbnail in JPEG. None for another file, or a damaged photo."""
    from PIL import Image, ImageOps

    try:
        with Image.open(BytesIO(content), formats=[name for name in _SHOWN if name != "MPO"]) as photo:
            photo.draft("RGB", _THUMBNAIL)
            if photo.width * photo.height > _MOST_PIXELS:
                return None
            photo.thumbnail(_THUMBNAIL)
            small, kept = ImageOps.exif_transpose(photo).convert("RGBA"), BytesIO()
            Image.alpha_composite(Image.new("RGBA", small.size, "white"), small).convert("RGB").save(kept, "JPEG")
            return _SHOWN[str(photo.format)], kept.getvalue()
    except Exception:  # decoders raise all sorts, and the file is still worth keeping
        return None
