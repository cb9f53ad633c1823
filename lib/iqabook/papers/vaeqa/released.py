"""Reading the kl-f8 autoencoder as others have released it. No pickled code is run."""

import io
import re
import zipfile
from pathlib import Path
from typing import Any

import torch
from safetensors.torch import load_file
from torch import Tensor

from iqabook.io.downloads import WebFile
from iqabook.io.files import PathLike
from iqabook.papers.vaeqa.model import KL_F8, autoencoder
from iqabook.papers.vaeqa.parameters import VAE
from iqabook.runtime.errors import InputError

DOWNLOADS = {
    "kl-f8": WebFile("https://ommer-lab.com/files/latent-diffusion/kl-f8.zip"),
    "sd-vae-ft-mse": WebFile(
        "https://huggingface.co/stabilityai/sd-vae-ft-mse/resolve/"
        "31f26fdeee1355a5c34592e401dd41e45d25a493/diffusion_pytorch_model.safetensors",
        "a1d993488569e928462932c8c38a0760b874d166399b14414135bd9c42df5815",
        "sd-vae-ft-mse.safetensors",
    ),
}
OLD_ATTENTION = {"query": "to_q", "key": "to_k", "value": "to_v", "proj_attn": "to_out.0"}


class _Inert:
    """Stands in for any class or function that a pickle names, such as Lightning's callbacks."""

    def __init__(self, *_: object) -> None: ...

    def __setstate__(self, _: object) -> None: ...


def locate(checkpoint: str, root: Path) -> Path:
    """The file for a name in `DOWNLOADS`, or for a file or diffusers folder seen from `root`."""
    if checkpoint in DOWNLOADS:
        return DOWNLOADS[checkpoint].fetch()
    path = root / checkpoint
    inside = (
        f"{at}diffusion_pytorch_model.{s}" for at in ("", "vae/") for s in ("safetensors", "bin")
    )
    for candidate in (path, *(path / name for name in inside)):
        if candidate.is_file():
            return candidate
    raise InputError(
        f"{path}: no VAE there; give a file, a diffusers folder or {' or '.join(DOWNLOADS)}"
    )


def read_autoencoder(path: PathLike, design: VAE = KL_F8) -> Any:
    """An `AutoencoderKL` from CompVis's or diffusers' keys, in safetensors, a pickle or its zip."""
    try:
        tensors = _tensors(Path(path))
    except Exception as error:  # torch raises many kinds for a file that is no checkpoint
        raise InputError(
            f"{path}: damaged, or not a checkpoint ({type(error).__name__})"
        ) from error
    vae = autoencoder(design)
    try:
        vae.load_state_dict(_diffusers_keys(tensors, vae.config))
    except (KeyError, RuntimeError) as error:
        raise InputError(f"{path}: does not hold an autoencoder of kl-f8's shape") from error
    if not all(tensor.isfinite().all() for tensor in vae.parameters()):
        raise InputError(f"{path}: damaged: some weights are not finite")
    return vae.eval()


def _tensors(path: Path) -> dict[str, Tensor]:
    if path.suffix == ".safetensors":
        return load_file(path)
    source: Any = path
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            member = next(name for name in archive.namelist() if name.endswith(".ckpt"))
            source = io.BytesIO(archive.read(member))
    named = torch.serialization.get_unsafe_globals_in_checkpoint(source)
    if isinstance(source, io.BytesIO):
        source.seek(0)
    with torch.serialization.safe_globals([(type("Inert", (_Inert,), {}), name) for name in named]):
        stored = torch.load(source, "cpu", weights_only=True)
    return dict(stored.get("state_dict", stored))


def _diffusers_keys(tensors: dict[str, Tensor], config: Any) -> dict[str, Tensor]:
    from diffusers.loaders.single_file_utils import convert_ldm_vae_checkpoint

    if any("encoder.down.0." in key for key in tensors):
        return dict(convert_ldm_vae_checkpoint(tensors, config))
    old = re.compile(rf"(?<=attentions\.0\.)({'|'.join(OLD_ATTENTION)})(?=\.)")
    return {old.sub(lambda m: OLD_ATTENTION[m[1]], key): value for key, value in tensors.items()}
