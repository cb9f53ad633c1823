# Printed in Eybposh et al., Scientific Reports, 2024, for the test fifth of HQA1k (13 people).
# The other metrics' figures appear only in a plot.
coniqa: {plcc: 0.98, srcc: 0.965, krcc: 0.86}
iw_ssim: {plcc: 0.92}
