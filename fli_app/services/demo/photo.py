"""A drawing that stands in for the photo of a crack."""

import io
import random

from PIL import Image, ImageDraw, ImageFont

from fli_app.services.editing.photos import NewPhoto

# In pixels.
_SIZE = (800, 600)
_RIVET_CENTRE = (300, 320)
_RIVET_RADIUS = 130
_CRACK_STEP = 8
_CRACK_STEPS = 22


def simulated_photo(caption: str) -> NewPhoto:
    """Draw a rivet with a crack beside it, as dye penetrant would show it, and mark the picture as simulated."""
    image = Image.new("RGB", _SIZE, "#d9dcd6")
    drawing = ImageDraw.Draw(image)
    x, y = _RIVET_CENTRE
    corners = (x - _RIVET_RADIUS, y - _RIVET_RADIUS, x + _RIVET_RADIUS, y + _RIVET_RADIUS)
    drawing.ellipse(corners, fill="#aab0aa", outline="#6d736d", width=6)

    generator = random.Random(caption)
    crack = [(x + _RIVET_RADIUS, y)]
    for _ in range(_CRACK_STEPS):
        last_x, last_y = crack[-1]
        crack.append((last_x + _CRACK_STEP, last_y + generator.randint(-4, 4)))
    drawing.line(crack, fill="#c01830", width=5)
    drawing.text((24, 20), "Simulated: not a real photo", fill="black", font=ImageFont.load_default(size=40))

    jpeg = io.BytesIO()
    image.save(jpeg, "JPEG")
    return NewPhoto("simulated.jpg", jpeg.getvalue(), caption)
