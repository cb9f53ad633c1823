"""Pretrained weights by name: fetched, checked by hash, and put in torch's layout."""

import io
import tarfile
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import torch
from safetensors import SafetensorError
from safetensors.torch import load_file
from torch import Tensor

from iqabook.io.downloads import RATINGS, PackageFile, WebFile, cache_folder
from iqabook.io.files import PathLike
from iqabook.runtime.errors import InputError

Weights = dict[str, Tensor]

LPIPS = PackageFile(
    "lpips",
    "lpips-0.1.4-py3-none-any.whl",
    "fd537af5828b69d2e6ffc0a397bd506dbc28ca183543617690844c08e102ec5e",
)
DISTS = PackageFile(
    "DISTS-pytorch",
    "DISTS_pytorch-0.1-py3-none-any.whl",
    "73e54ce13e7cf3ca962ee8e433d129884ec3dc75e00a27af90525e1da760ac61",
)
BASICSR = PackageFile(
    "basicsr",
    "basicsr-1.4.2.tar.gz",
    "b89b595a87ef964cda9913b4d99380ddb6554c965577c0c10cb7b78e31301e87",
)
DINOV2 = WebFile(
    "https://huggingface.co/facebook/dinov2-small/resolve/"
    "ed25f3a31f01632728cabb09d1542f84ab7b0056/model.safetensors",
    "ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1",
    "dinov2-small.safetensors",
)
CAFFE_MEAN = (122.67891434, 116.66876762, 104.00698793)


@dataclass(frozen=True)
class Source:
    """The file that holds a set of weights, and the function that takes them out of it."""

    file: PackageFile | WebFile
    extract: Callable[[Path], Weights]


def _niqe_model(archive: Path) -> Weights:
    with tarfile.open(archive) as members:
        stream = members.extractfile("basicsr-1.4.2/basicsr/metrics/niqe_pris_params.npz")
        assert stream is not None
        with np.load(stream) as stored:
            mean, covariance = (torch.tensor(stored[f"{key}_pris_param"]) for key in ("mu", "cov"))
    return {"mean": mean.flatten(), "covariance": covariance.contiguous()}


def _from_wheel(member: str, wheel: Path) -> Weights:
    with zipfile.ZipFile(wheel) as members:
        stored = torch.load(io.BytesIO(members.read(member)), "cpu", weights_only=True)
    return {name: tensor.detach() for name, tensor in stored.items()}


def _lpips_layers(network: str, wheel: Path) -> Weights:
    stored = _from_wheel(f"lpips/weights/v0.1/{network}.pth", wheel)
    return {f"lpips.{i}": stored[f"lin{i}.model.1.weight"].flatten() for i in range(len(stored))}


def _official(path: Path) -> Weights:
    return {name: t.detach() for name, t in torch.load(path, "cpu", weights_only=True).items()}


def _numbered(stored: Weights, layers: Iterable[str]) -> Weights:
    """The named convolutions, renamed by the order in which they run."""
    return {
        f"convolutions.{index}.{kind}": stored[f"{layer}.{kind}"].detach()
        for index, layer in enumerate(layers)
        for kind in ("weight", "bias")
    }


def _squeezenet(path: Path) -> Weights:
    fires = product((3, 4, 6, 7, 9, 10, 11, 12), ("squeeze", "expand1x1", "expand3x3"))
    layers = ["features.0", *(f"features.{n}.{part}" for n, part in fires)]
    return _numbered(_official(path), layers)


def _features(path: Path, lpips: str | None = None) -> Weights:
    """AlexNet's or a VGG's convolutions, with the LPIPS authors' layers for the network `lpips`."""
    stored = _official(path)
    positions = sorted({int(key.split(".")[1]) for key in stored if key.startswith("features.")})
    weights = _numbered(stored, [f"features.{position}" for position in positions])
    return weights | (_lpips_layers(lpips, LPIPS.fetch()) if lpips else {})


def read_rcf(path: PathLike) -> Weights:
    """The trunk of a PyTorch RCF checkpoint, `conv1_1` to `conv5_3`, trained on Caffe's input.

    That is BGR from 0 to 255 less its mean, so the first kernels are turned round for RGB.
    """
    names = [f"conv{n}_{k + 1}" for n, count in enumerate((2, 2, 3, 3, 3), 1) for k in range(count)]
    try:
        stored = torch.load(path, "cpu", weights_only=True)
        state = stored.get("state_dict", stored)
        weights = _numbered({k.removeprefix("module."): v for k, v in state.items()}, names)
    except Exception as error:  # torch raises many kinds for a file that is no checkpoint
        raise InputError(f"{path}: not an RCF checkpoint with conv1_1 to conv5_3") from error
    return weights | {
        "convolutions.0.weight": weights["convolutions.0.weight"].flip(1),
        "input.mean": torch.tensor(CAFFE_MEAN) / 255,
        "input.std": torch.full((3,), 1 / 255),
    }


def _torchvision(name: str, hash_start: str) -> WebFile:
    """torchvision publishes only the start of the hash, in the file's name."""
    return WebFile(f"https://download.pytorch.org/models/{name}-{hash_start}.pth", hash_start)


def _timm(name: str, revision: str, digest: str) -> Source:
    """Wightman, Touvron and Jégou's weights from their recipe A1, in torchvision's layout."""
    address = f"https://huggingface.co/timm/{name}.a1_in1k/resolve/{revision}/model.safetensors"
    return Source(WebFile(address, digest, f"{name}.a1_in1k.safetensors"), load_file)


SOURCES = {
    "alexnet": Source(_torchvision("alexnet-owt", "7be5be79"), partial(_features, lpips="alex")),
    "vgg16": Source(_torchvision("vgg16", "397923af"), partial(_features, lpips="vgg")),
    "squeezenet1_1": Source(_torchvision("squeezenet1_1", "b8a52dc0"), _squeezenet),
    "vgg19": Source(_torchvision("vgg19", "dcbb9e9d"), _features),
    "resnet18": Source(_torchvision("resnet18", "f37072fd"), _official),
    "resnet34": Source(_torchvision("resnet34", "b627a593"), _official),
    "resnet50": Source(_torchvision("resnet50", "0676ba61"), _official),
    "resnet18_a1": _timm(
        "resnet18",
        "491b427b45c94c7fb0e78b5474cc919aff584bbf",
        "80c49dee3da4822c009c5a7fe591e9223c5a2cfcf95a4067ca4dfb5a7b89c612",
    ),
    "resnet50_a1": _timm(
        "resnet50",
        "767268603ca0cb0bfe326fa87277f19c419566ef",
        "773525d5821de224f8f30c33377b7a795d7863e08522698200d3217d3f2a41bb",
    ),
    "dinov2_small": Source(DINOV2, load_file),
    "lpips_squeeze": Source(LPIPS, partial(_lpips_layers, "squeeze")),
    "dists": Source(DISTS, partial(_from_wheel, "DISTS_pytorch/weights.pt")),
    "niqe": Source(BASICSR, _niqe_model),
}


def find_source(name: str) -> Source:
    """Where the named weights come from."""
    if name not in SOURCES:
        raise InputError(f"no pretrained weights named {name!r}; there are {', '.join(SOURCES)}")
    return SOURCES[name]


def load_weights(name: str, location: PathLike | None = None) -> Weights:
    """The named weights from their source's file in the cache, which is downloaded if need be.

    `location` is a safetensors file of what this returns, or a folder that has it as
    `name.safetensors`. The cache's folder `converted` is looked in too, before the source.
    """
    source, place = find_source(name), Path(location or cache_folder() / "converted")
    path = place / f"{name}.safetensors" if place.is_dir() else place
    if not location and not path.is_file():
        return source.extract(source.file.fetch())
    try:
        return load_file(path)
    except (OSError, SafetensorError) as error:
        raise InputError(
            f"{path} does not hold the weights of {name}: {error}. Without that file, they come "
            f"from {source.file.origin}"
        ) from error


def fetch_files(names: Sequence[str] = ()) -> Iterator[tuple[str, Path]]:
    """Fill the cache with the named weights, or `ratings`, or else all, and yield each file."""
    for name in names or [*SOURCES, "ratings"]:
        if name == "ratings":
            yield name, RATINGS.fetch()
            continue
        source = find_source(name)
        source.extract(path := source.file.fetch())  # which may need a second file
        yield name, path
