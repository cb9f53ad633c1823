"""The features of VAE-QA's linear probes, for a whole table at once."""

import numpy as np
import pandas as pd
import torch
from torch import Tensor

from iqabook._retired.linear_probes import channel_gaps
from iqabook.imaging.filters import at_viewing_distance
from iqabook.io.images import read_image
from iqabook.papers.vaeqa.crops import at_least
from iqabook.papers.vaeqa.encoders import Frozen


@torch.no_grad()
def probe_features(encoder: Frozen, pairs: pd.DataFrame, device: torch.device) -> np.ndarray:
    """Pairs × ΣC `channel_gaps` of whole pictures at the viewing distance, for a linear probe."""

    def maps(path: str) -> list[Tensor]:
        image = at_least(at_viewing_distance(read_image(path)[None].to(device)), 32)
        return encoder.to(device)(image.contiguous(memory_format=torch.channels_last))

    features = np.empty((len(pairs), sum(encoder.channels)))
    for path, rows in pairs.groupby("reference").indices.items():
        reference = maps(str(path))
        for row in rows:
            features[row] = channel_gaps(reference, maps(pairs["distorted"].iloc[row]))[0].cpu()
    return features
