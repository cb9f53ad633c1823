"""Settings that shorten the many processes of a pipeline. None changes a result."""

# At Python's own threshold of 700, collecting garbage takes a third of the time of importing torch.
GC_THRESHOLD = 100_000
# Freezing spares a last collection of everything at exit.
START_UP = f"import atexit, gc; gc.set_threshold({GC_THRESHOLD}); atexit.register(gc.freeze)"
# glibc would give each large tensor back to the system, and fault the next one in page by page.
ALLOCATOR = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(512 << 20)}
