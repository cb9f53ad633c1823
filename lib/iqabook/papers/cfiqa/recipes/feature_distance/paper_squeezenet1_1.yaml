# `paper` on another backbone.
validation: 0
backbone: squeezenet1_1
size: 224
layers: null
