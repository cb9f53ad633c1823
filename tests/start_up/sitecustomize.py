"""Each process that a test starts collects garbage as seldom as a stage does, to start sooner."""

import atexit
import gc

gc.set_threshold(100_000)
atexit.register(gc.freeze)
