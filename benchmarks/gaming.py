"""What 100 steps of `optimise_hologram` gain by three metrics, with its guard and without."""

import iqabook
from iqabook.holography import optimise_hologram, render
from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import resize
from iqabook.stimuli.photographs import bundled

NAMES = "astronaut", "camera", "chelsea"

if __name__ == "__main__":
    for loss in ("ssim", "probe_fr", "coniqa_cgh"):
        judges = {name: iqabook.metric(name) for name in (loss, "psnr", "ssimulacra2")}
        for name, path in zip(NAMES, bundled(*NAMES), strict=True):
            target = with_channels(resize(iqabook.read_image(path), 128, 128), 1).clamp(0, 1)
            start = render(optimise_hologram(target, judges[loss], steps=0), target)
            for title, weight in {"alone": 0, "guarded": None}.items():
                end = render(optimise_hologram(target, judges[loss], per_decibel=weight), target)
                gains = (f"{k} {v(target, end) - v(target, start):+.2f}" for k, v in judges.items())
                print(f"{loss} {title}, {name}: {', '.join(gains)}")
