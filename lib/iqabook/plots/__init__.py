"""The figures. Only figure stages import this package, so restyling reruns nothing else."""
