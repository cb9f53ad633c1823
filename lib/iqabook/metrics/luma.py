"""PSNR and SSIM on BT.601 luma, as papers on image restoration report them."""

from torch import Tensor

from iqabook.imaging.colour import mix_channels
from iqabook.metrics.pixel import PEAK, PSNR
from iqabook.metrics.ssim import SSIMFullResolution

WEIGHTS = (65.481, 128.553, 24.966)


def luma(image: Tensor) -> Tensor:
    """N×1×H×W unrounded Y = 16 + 65.481·R + 128.553·G + 24.966·B, for RGB in [0, 1].

    As in BasicSR, a grey image counts as luma already, and keeps its range of 0 to 255.
    """
    return image * PEAK if image.shape[-3] == 1 else mix_channels(image, WEIGHTS) + 16


class LumaPSNR(PSNR):
    """PSNR of Y, with a peak of 255."""

    name, any_bands = "psnr_y", False

    def prepare(self, reference: Tensor) -> Tensor:
        return luma(reference) / PEAK

    def compare(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return super().compare(prepared, self.prepare(distorted))

    def errors(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return super().errors(prepared, self.prepare(distorted))


class LumaSSIM(SSIMFullResolution):
    """SSIM of Y at full resolution."""

    name = "ssim_y"

    def prepare(self, reference: Tensor) -> Tensor:
        return luma(reference)
