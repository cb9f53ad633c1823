# Test references of published splits, by dataset and the authors' seed.
# All are as released with VAE-QA (SimonRaviv/VAE-QA).
live:
  "42": [bikes, caps, coinsinfountain, dancers, sailing1, sailing4]
  "84": [bikes, building2, flowersonih35, ocean, sailing4, statue]
  "126": [building2, coinsinfountain, monarch, plane, rapids, womanhat]
csiq:
  "42": ["1600", bridge, couple, elk, rushmore, sunset_sparrow]
  "84": ["1600", aerial_city, family, log_seaside, sunset_sparrow, sunsetcolor]
  "126": [aerial_city, couple, lake, redwood, roping, woman]
tid2013:
  "42": [i01, i04, i08, i09, i21]
  "84": [i01, i02, i10, i16, i24]
  "126": [i02, i15, i19, i20, i25]
