import io
import sys
import types
import zipfile

import pandas as pd
import pytest
import torch
import torch.nn.functional as F
from safetensors.torch import save_file

import iqabook
from iqabook.datasets.manifest import read_manifest
from iqabook.datasets.parameters import Protocol
from iqabook.datasets.sets import checked_set, split_set
from iqabook.datasets.split_lists import read_split_lists, with_live_copies
from iqabook.io.checkpoints import save_checkpoint
from iqabook.io.downloads import WebFile
from iqabook.io.images import write_image
from iqabook.io.yaml_files import read_yaml
from iqabook.papers.vaeqa import released
from iqabook.papers.vaeqa.model import (
    PAPER,
    VAEFeatures,
    VAEQANetwork,
    at_least,
    build_encoder,
    crop_scores,
    load_network,
    random_corners,
)
from iqabook.papers.vaeqa.parameters import VAE
from iqabook.papers.vaeqa.probe import EncoderProbe, Probe, Probed
from iqabook.papers.vaeqa.training import VAEQATask, initial_autoencoder
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.training.loop import train
from iqabook.training.optimiser import Descent, rate_factor
from iqabook.training.task import seeded
from notebook_code import definitions
from support import ROOT, SHARED, needs_shared, noisy, photo
from tasks import recipe_of

NARROW = VAE(width=4, groups=2)
LISTS = SHARED / "data/labels/vaeqa_splits"


def test_the_paper_recipe_has_table_8s_parameters():
    vaeqa = recipe_of("vae_qa", "paper")
    assert (vaeqa.vae.architecture, vaeqa.head) == (PAPER.encoder, PAPER.head)
    gallery = definitions("vaeqa/gallery_vaeqa")
    counted = gallery.sizes(gallery.meta_network(PAPER))
    assert (counted["trainable"], counted["frozen"]) == (14_373_889, 34_163_664)
    assert counted["megabytes"] == pytest.approx(194.2, abs=0.05)


@pytest.mark.slow
def test_at_the_papers_size_it_has_appendix_cs_shapes_and_takes_a_step():
    with seeded(0):
        network = VAEQANetwork(PAPER, build_encoder(PAPER.encoder)).train()
    shapes = {}
    for name in ("encoder", "head.across", "head.flatten"):
        network.get_submodule(name).register_forward_hook(
            lambda _, inputs, output, name=name: shapes.update({name: (inputs[0], output)})
        )
    before = {name: weight.clone() for name, weight in network.named_parameters()}
    picture = photo("astronaut", 256, 256)
    loss = (network(picture, noisy(picture)) - 1).square().sum()
    Descent(network, recipe_of("vae_qa", "paper").optimiser, 1, scaled=False).step(loss, 0)

    widths_and_sides = [(3, 256), (128, 256), (128, 128), (256, 64), (512, 32), (512, 32), (8, 32)]
    assert [maps.shape[1:] for maps in shapes["encoder"][1]] == [
        (c, r, r) for c, r in widths_and_sides
    ]
    assert [maps.shape[1:] for maps in shapes["head.across"]] == [(896, 16, 16), (1024, 16, 16)]
    assert [maps.shape[1:] for maps in shapes["head.flatten"]] == [(2048, 16, 16), (4096,)]
    moved = {name for name, weight in network.named_parameters() if not weight.equal(before[name])}
    assert moved == {name for name in before if name.startswith("head.")}


def test_memory_grows_with_the_batch_and_with_training(vae_qa):
    gallery = definitions("vaeqa/gallery_vaeqa")
    network = gallery.meta_network(load_network(vae_qa).architecture)
    sizes, peak_megabytes = gallery.sizes, gallery.peak_megabytes
    one, two, four = (peak_megabytes(network, size, training=False) for size in (1, 2, 4))
    assert four - two == pytest.approx(2 * (two - one), rel=0.01)
    assert sizes(network)["megabytes"] < one < peak_megabytes(network, 1, training=True)


def compvis_state(vae):
    """The weights under Latent Diffusion's names, with its attention as 1×1 convolutions."""
    renames = {"mid_block.resnets.0": "mid.block_1", "mid_block.resnets.1": "mid.block_2"}
    renames |= {"mid_block.attentions.0": "mid.attn_1", "conv_norm_out": "norm_out"}
    for level in range(4):
        renames |= {
            f"down_blocks.{level}": f"down.{level}",
            f"up_blocks.{level}": f"up.{3 - level}",
        }
    renames |= {"resnets": "block", "samplers.0": "sample", "conv_shortcut": "nin_shortcut"}
    renames |= {"group_norm": "norm", "to_out.0": "proj_out", "to_q": "q", "to_k": "k", "to_v": "v"}
    state = {}
    for key, tensor in vae.state_dict().items():
        for old, new in renames.items():
            key = key.replace(old, new)
        state[key] = (tensor[..., None, None] if tensor.ndim == 2 else tensor).contiguous()
    return state | {"loss.logvar": torch.zeros(())}


def plain_taps(state, image):
    """kl-f8's encoder, layer by layer from its CompVis weights."""

    def conv(x, key, **options):
        weight = state[f"{key}.weight"]
        return F.conv2d(
            x, weight, state[f"{key}.bias"], **options or {"padding": weight.shape[-1] // 2}
        )

    def norm(x, key):
        return F.group_norm(x, NARROW.groups, state[f"{key}.weight"], state[f"{key}.bias"], 1e-6)

    def residual(x, key):
        h = x
        for n in (1, 2):
            h = conv(F.silu(norm(h, f"{key}.norm{n}")), f"{key}.conv{n}")
        return h + (x if x.shape == h.shape else conv(x, f"{key}.nin_shortcut"))

    layers = [2 * image - 1, conv(2 * image - 1, "encoder.conv_in")]
    for level in range(4):
        for block in (0, 1):
            layers.append(residual(layers[-1], f"encoder.down.{level}.block.{block}"))
        if level < 3:
            key = f"encoder.down.{level}.downsample.conv"
            layers.append(conv(F.pad(layers[-1], (0, 1, 0, 1)), key, stride=2))
    x, key = residual(layers[-1], "encoder.mid.block_1"), "encoder.mid.attn_1"
    q, k, v = (conv(norm(x, f"{key}.norm"), f"{key}.{name}").flatten(2) for name in "qkv")
    attended = v @ (q.mT @ k / q.shape[1] ** 0.5).softmax(2).mT
    x = residual(x + conv(attended.view_as(x), f"{key}.proj_out"), "encoder.mid.block_2")
    moments = conv(conv(F.silu(norm(x, "encoder.norm_out")), "encoder.conv_out"), "quant_conv")
    return [*(layers[number] for number in (0, 1, 4, 7, 12)), x, moments]


def lightning_checkpoint(state, monkeypatch, marker):
    """With a class that is not installed, and a call that would leave a file if it ran."""
    module = types.ModuleType("lightning_callbacks")
    module.Callback = type("Callback", (), {"__module__": module.__name__})
    call = type("Call", (), {"__reduce__": lambda _: (open, (str(marker), "w"))})
    stored = io.BytesIO()
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, module.__name__, module)
        extras = {"callbacks": {module.Callback: module.Callback()}, "call": call()}
        torch.save({"state_dict": state} | extras, stored)
    return stored.getvalue()


@pytest.mark.parametrize("form", ["ckpt", "zip", "whole", "diffusers", "older diffusers"])
def test_released_formats_give_the_plain_encoders_taps(form, tmp_path, monkeypatch):
    vae = initial_autoencoder(NARROW, 1).to(memory_format=torch.contiguous_format)
    state, path = compvis_state(vae), tmp_path / f"model.{form}"
    if form == "ckpt":
        path.write_bytes(lightning_checkpoint(state, monkeypatch, tmp_path / "ran"))
    elif form == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(
                "model.ckpt", lightning_checkpoint(state, monkeypatch, tmp_path / "ran")
            )
    elif form == "whole":
        path = tmp_path / "stable.safetensors"
        save_file({f"first_stage_model.{key}": value for key, value in state.items()}, path)
    elif form == "diffusers":
        vae.save_pretrained(path / "vae")
    else:
        older = dict(vae.state_dict())
        for old, new in released.OLD_ATTENTION.items():
            older = {key.replace(new, old): value for key, value in older.items()}
        torch.save(older, path)
    encoder = VAEFeatures(released.read_autoencoder(released.locate(path.name, tmp_path), NARROW))
    picture = photo("astronaut", 32, 40)
    torch.testing.assert_close(encoder(picture), plain_taps(state, picture), atol=1e-4, rtol=1e-4)
    assert not (tmp_path / "ran").exists()


def test_a_download_is_checked_and_unusable_files_are_named(server, tmp_path, monkeypatch):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive, archive.open("model.ckpt", "w") as member:
        torch.save({"state_dict": compvis_state(initial_autoencoder(NARROW, 1))}, member)
    good = packed.getvalue()
    server.answers, server.length = [bytes(len(good)), good], len(good)
    address = f"http://127.0.0.1:{server.server_port}/files/kl-f8.zip"
    monkeypatch.setitem(released.DOWNLOADS, "kl-f8", WebFile(address))
    with pytest.raises(InputError, match="another kind of file"):
        released.locate("kl-f8", tmp_path)
    path = released.locate("kl-f8", tmp_path)
    assert path.read_bytes() == good
    with pytest.raises(InputError, match="kl-f8's shape"):
        released.read_autoencoder(path, VAE(width=8, groups=2))
    path.write_bytes(good[:1000])
    with pytest.raises(InputError, match="damaged, or not a checkpoint"):
        released.read_autoencoder(path, NARROW)
    with pytest.raises(InputError, match="no VAE there"):
        released.locate("absent", tmp_path)


def test_a_score_is_the_mean_of_fixed_crops_through_every_door(vae_qa, command, tmp_path):
    picture = photo("coffee", 50, 70)[0]
    write_image(picture, tmp_path / "a.png")
    write_image(noisy(picture), tmp_path / "b.png")
    x, y = (iqabook.read_image(tmp_path / name) for name in ("a.png", "b.png"))
    metric, network = iqabook.metric("vae_qa", weights=vae_qa), load_network(vae_qa)
    corners = random_corners((50, 70), 32, 3)
    crops = [
        [p[None, :, top : top + 32, left : left + 32] for p in (x, y)] for top, left in corners
    ]
    expected = pytest.approx(torch.cat([network(*pair) for pair in crops]).mean().item(), abs=1e-5)
    assert metric(x, y).item() == metric.train()(x, y).item() == expected
    assert command("score", "a.png", "b.png", "-m", f"vae_qa={vae_qa}")["vae_qa"][0] == expected
    pairs = pd.DataFrame({"reference": [f"{tmp_path}/a.png"], "distorted": [f"{tmp_path}/b.png"]})
    assert crop_scores(network, pairs, torch.device("cpu"), 5)["quality"][0, 1:4].mean() == expected


def test_a_small_picture_is_continued_by_its_mirror_image(vae_qa):
    assert at_least(torch.arange(3.0).view(1, 1, 3), 8)[0, 0].tolist() == [0, 1, 2, 2, 1, 0, 0, 1]
    metric, small = iqabook.metric("vae_qa", weights=vae_qa), photo("coffee", 16, 16)
    mirrored = [torch.cat([x, x.flip(-1)], -1) for x in (small, noisy(small))]
    mirrored = [torch.cat([x, x.flip(-2)], -2) for x in mirrored]
    assert metric(small, noisy(small)).item() == pytest.approx(metric(*mirrored).item())


def test_a_head_learns_to_rank_unseen_pictures_and_is_stored_whole(manifest, tmp_path):
    pairs = read_manifest(manifest).pairs.assign(quality=lambda table: (table["mos"] - 1) / 4)
    settings = recipe_of("vae_qa", "small").replace(crop=32, crops=3)
    settings = settings.replace(optimiser=settings.optimiser.replace(steps=80, reports=4))
    encoder = VAEFeatures(initial_autoencoder(NARROW, 0))
    task = VAEQATask(settings, NARROW, encoder, pairs[:16], pairs[16:], 0)
    outcome = train(task, settings.optimiser, Compute(device="cpu"))
    kept = outcome.history.set_index("step").loc[outcome.kept_step]
    assert kept["validation_srcc"] > 0.9
    save_checkpoint(tmp_path / "model", task.model, "vae_qa", task.model.architecture, {})
    task.model = load_network(tmp_path / "model")
    assert task.validate()["validation_plcc"] == pytest.approx(kept["validation_plcc"])

    records = [
        {"validation_srcc": s, "validation_plcc": p}
        for s, p in ((0.9, 0.5), (0.6, 0.6), (0.8, 0.55))
    ]
    assert [task.is_best(row, records[:n]) for n, row in enumerate(records)] == [True, True, False]
    assert [rate_factor("cosine", step, 50) for step in (0, 25, 50)] == pytest.approx([1, 0.5, 0])


@needs_shared
def test_the_committed_splits_are_the_authors():
    committed = read_yaml(ROOT / "data/published/splits.yaml")
    del committed["ariqa"]  # another paper's
    assert read_split_lists(LISTS) == committed


@needs_shared
def test_the_undistorted_copies_are_those_of_the_authors_list():
    from scipy.io import loadmat

    listed = pd.read_csv(LISTS / "LIVE/all_samples.txt", sep="\t", header=None)
    pairs = pd.DataFrame({"reference": listed[1], "distorted": listed[2], "dmos": 50.0})
    pairs[["distortion", "number"]] = listed[2].str.extract(r"/(\w+)/img(\d+)")
    first = {"jp2k": 0, "jpeg": 227, "wn": 460, "gblur": 634, "fastfading": 808}
    rows = pairs["distortion"].map(first) + pairs["number"].astype(int) - 1
    copies = loadmat(SHARED / "data/labels/live/dmos_realigned.mat")["orgs"][0, rows] == 1
    ours = with_live_copies(pairs[~copies]).query("dmos == 0")
    kinds = [
        table.value_counts(["reference", "distortion"]).to_dict() for table in (ours, pairs[copies])
    ]
    assert len(ours) == 203
    assert kinds[0] == kinds[1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_lists_saved_on_windows_name_the_same_references(tmp_path, encoding):
    text = (
        '0\t"LIVE\\ref\\Bikes.bmp"\tb.bmp\tblur\t1\r\n\t\r\n1\t ref/caps.bmp \tc.bmp\tblur\t0\t\r\n'
    )
    (path := tmp_path / "LIVE/seed_1/test_split.txt").parent.mkdir(parents=True)
    path.write_bytes(text.encode(encoding))
    assert read_split_lists(tmp_path) == {"live": {"1": ["bikes", "caps"]}}
    path.write_bytes(f"index\treference\tdistorted\tkind\tscore\n{text}".encode(encoding))
    with pytest.raises(InputError, match=r"row 1: .* no header"):
        read_split_lists(tmp_path)


def test_bad_lists_are_named(tmp_path):
    with pytest.raises(InputError, match="holds no DATASET"):
        read_split_lists(tmp_path)
    (tmp_path / "LIVE/seed_1").mkdir(parents=True)
    (tmp_path / "LIVE/seed_1/test_split.txt").write_text("0,a.bmp,b.bmp,blur,1\n")
    with pytest.raises(InputError, match="five fields"):
        read_split_lists(tmp_path)
    with pytest.raises(InputError, match="need LIVE's dmos"):
        with_live_copies(pd.DataFrame({"mos": [1]}))


def test_tid2013s_splits_are_not_taken_for_another_set_with_its_numbers(manifest):
    pairs = read_manifest(manifest).pairs.assign(
        source=lambda rows: [f"I0{n // 4}" for n in rows.index]
    )
    protocol, published = Protocol(count=1, test=0.2, published=True), {"tid2013": {"42": ["i01"]}}
    for name, split in {"kadid10k": "random-0", "TID2013": "tid2013-42"}.items():
        assert split_set(*checked_set(pairs, name), protocol, 0, published).splits == [split]


def test_a_probe_sees_its_centre_alone_and_its_checkpoint_finds_the_same_features(tmp_path):
    probe = Probe(VAEFeatures(initial_autoencoder(NARROW, 0)), 32)
    probe.encoder.to(memory_format=torch.contiguous_format)
    design, path = Probed(encoder=NARROW, centre=32), tmp_path / "probe.safetensors"
    save_checkpoint(path, probe, "vae_qa_probe", design, {})
    loaded = EncoderProbe(path).probe
    assert loaded.key == probe.key != Probe(probe.encoder).key

    picture = photo(height=64, width=96)
    edge, middle = picture.clone(), picture.clone()
    edge[..., :32], middle[..., 32:40] = 0, 0
    distances = [loaded(loaded.maps(own), loaded.maps(picture)) for own in (edge, middle)]
    outside, inside = (next(iter(own.values())).abs().max() for own in distances)
    assert outside < 1e-4 < 0.01 < inside
