"""What 60 steps on `coniqa_cgh` do to its score and to the PSNR, alone and with `per_decibel`."""

import iqabook
from iqabook.holography import optimise_hologram, render
from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import resize
from iqabook.stimuli.photographs import bundled

NAMES = "astronaut", "camera", "chelsea"

if __name__ == "__main__":
    model, psnr = iqabook.metric("coniqa_cgh"), iqabook.metric("psnr")
    for name, path in zip(NAMES, bundled(*NAMES), strict=True):
        target = with_channels(resize(iqabook.read_image(path), 128, 128), 1).clamp(0, 1)
        start = render(optimise_hologram(target, model, steps=0), target)
        for weight in (0, 1):
            end = render(optimise_hologram(target, model, steps=60, per_decibel=weight), target)
            gains = [(own(target, end) - own(target, start)).item() for own in (model, psnr)]
            print(f"{name}, per_decibel={weight}: score {gains[0]:+.2f}, {gains[1]:+.1f} dB")
