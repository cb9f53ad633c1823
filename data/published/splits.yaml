# Test references of published splits, by dataset and the authors' seed.
# LIVE release 2: as released with VAE-QA (SimonRaviv/VAE-QA).
live:
  "42": [bikes, caps, coinsinfountain, dancers, sailing1, sailing4]
  "84": [bikes, building2, flowersonih35, ocean, sailing4, statue]
  "126": [building2, coinsinfountain, monarch, plane, rapids, womanhat]
