# Where the workbook's pictures come from. Pretrained weights are listed in
# lib/iqabook/pretrained/weights.py, since the installed package needs them without a checkout.

# The default's photographs: files inside packages that the workbook installs anyway.
photographs:
  astronaut: {package: skimage, file: data/astronaut.png, credit: "NASA, public domain"}
  brick: {package: skimage, file: data/brick.png, credit: "CC0Textures, CC0"}
  camera: {package: skimage, file: data/camera.png, credit: "Lav Varshney, CC0"}
  cell: {package: skimage, file: data/cell.png, credit: "scikit-image, CC0"}
  chelsea: {package: skimage, file: data/chelsea.png, credit: "Stefan van der Walt, CC0"}
  china: {package: sklearn, file: datasets/images/china.jpg, credit: "danielbuechele, CC BY 2.0"}
  clock: {package: skimage, file: data/clock_motion.png, credit: "Stefan van der Walt, public domain"}
  coffee: {package: skimage, file: data/coffee.png, credit: "Rachel Michetti, CC0"}
  coins: {package: skimage, file: data/coins.png, credit: "scikit-image, no known restrictions"}
  flower: {package: sklearn, file: datasets/images/flower.jpg, credit: "vultilion on Flickr, CC BY 2.0"}
  grass: {package: skimage, file: data/grass.png, credit: "scikit-image, CC0"}
  gravel: {package: skimage, file: data/gravel.png, credit: "CC0Textures, CC0"}
  hubble: {package: skimage, file: data/hubble_deep_field.jpg, credit: "NASA, public domain"}
  ihc: {package: skimage, file: data/ihc.png, credit: "scikit-image, no known restrictions"}
  moon: {package: skimage, file: data/moon.png, credit: "scikit-image"}
  motorcycle: {package: skimage, file: data/motorcycle_left.png, credit: "Middlebury 2014 stereo set"}
  page: {package: skimage, file: data/page.png, credit: "scikit-image"}
  retina: {package: skimage, file: data/retina.jpg, credit: "scikit-image, CC0"}
  rocket: {package: skimage, file: data/rocket.jpg, credit: "SpaceX, public domain"}
  text: {package: skimage, file: data/text.png, credit: "scikit-image, public domain"}
