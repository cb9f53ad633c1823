"""The workbook's own models, from no paper: linear probes of ResNet-18, and a control."""

MODEL_NAMES = ("probe_fr", "probe", "mdsi_contrast")
