"""Pictures in widgets."""

import base64
import html
import io

from torch import Tensor

from iqabook.io.images import as_picture

# A browser enlarges pictures by its zoom and the screen's density, unless told by how much.
RATIOS = (0.5, 0.75, 0.8, 0.9, 1.1, 1.25, 1.5, 1.75, 2, 2.25, 2.5, 3, 4)
STYLE = "<style>.iqabook-row { --ratio: 1; display: flex; gap: 16px; width: max-content }"
STYLE += "".join(
    f"@media (resolution: {ratio}dppx) {{ .iqabook-row {{ --ratio: {ratio} }} }}"
    for ratio in RATIOS
)
STYLE += "</style>"


def picture_row(pictures: dict[str, Tensor], *, native: bool = True) -> str:
    """HTML for captioned C×H×W images. If `native`, each pixel takes one pixel of the screen."""
    cells = []
    for caption, image in pictures.items():
        encoded, text = io.BytesIO(), html.escape(caption)
        as_picture(image).save(encoded, "PNG", compress_level=1)
        width = f"calc({image.shape[-1]}px / {'var(--ratio)' if native else 1})"
        cells.append(
            f'<div><div>{text}</div><img alt="{text}" style="display: block; max-width: none; '
            f'width: {width}; image-rendering: pixelated" '
            f'src="data:image/png;base64,{base64.b64encode(encoded.getvalue()).decode()}"></div>'
        )
    return f'{STYLE}<div class="iqabook-row">{"".join(cells)}</div>'
