# Test references of published splits, by dataset and the authors' seed.
# These three are as released with VAE-QA (SimonRaviv/VAE-QA).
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
# The test scenes of the ARIQA paper's halves, after the odd and the even ones (DuanHuiyu/ARIQA).
ariqa:
  "2": ["1", "3", "4", "7", "9", "10", "13", "15", "16", "20"]
  "3": ["2", "3", "4", "6", "8", "9", "11", "12", "15", "18"]
  "4": ["3", "5", "6", "8", "12", "14", "15", "16", "17", "18"]
