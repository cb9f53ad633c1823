"""Jobs on a dask.distributed cluster, whose workers share this checkout and its file system."""

import hashlib
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from iqabook.io.files import visible_files
from iqabook.runtime.errors import InputError

CONNECT_SECONDS = 30
INSTALLED = (sys.prefix, sys.base_prefix)

_imported_at = time.time()
# torch's threads and random state belong to the whole process.
_one_job = threading.Lock()


def cluster_map(run: Callable[[Any], Any], jobs: Sequence[Any], scheduler: str) -> Iterator[Any]:
    """`run` of each job as it finishes. The jobs of a worker that dies go to another.

    Args:
        scheduler: an address, or the path of a scheduler file that ends in .json.
    """
    try:
        import cloudpickle
        from distributed import Client, KilledWorker, as_completed
    except ImportError as error:
        raise InputError('compute.scheduler needs dask: pip install -e ".[cluster]"') from error

    if scheduler.endswith(".json") and not Path(scheduler).is_file():
        raise InputError(f"compute.scheduler: {scheduler}: no such file; give its full path")
    where = {"scheduler_file" if scheduler.endswith(".json") else "address": scheduler}
    try:
        client = Client(**where, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"compute.scheduler: no scheduler answers at {scheduler}") from error
    with client:
        if not client.nthreads():
            warnings.warn(f"{scheduler} has no workers yet; waiting for some", stacklevel=2)
        # As bytes, they need none of our code on the scheduler, and no worker's until checked.
        function = client.submit(bytes, cloudpickle.dumps(run), pure=False)
        origin: dict[str, Any] = {"folder": os.getcwd(), "digest": _library_digest()}
        packed = [cloudpickle.dumps(job) for job in jobs]
        futures = client.map(_on_worker, packed, function=function, pure=False, **origin)
        try:
            for future in as_completed(futures, loop=client.loop):
                yield future.result()
        except KilledWorker as error:
            raise InputError(
                f"one job has killed several workers; is memory short? {error}"
            ) from error


def _on_worker(job: bytes, function: bytes, folder: str, digest: str) -> Any:
    import cloudpickle

    if not Path(folder).is_dir():
        raise InputError(f"a worker cannot see {folder}: all must share one file system")
    if digest != _library_digest() or _edited_since_import():
        raise InputError("a worker runs other code than this checkout's: restart it from here")
    with _one_job:
        return cloudpickle.loads(function)(cloudpickle.loads(job))


@cache
def _library_digest() -> str:
    sources = [path for path in visible_files(Path(__file__).parents[1]) if path.suffix == ".py"]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def _edited_since_import() -> bool:
    """A long-lived worker would go on scoring with the old version of a user's metric."""
    files = (getattr(module, "__dict__", {}).get("__file__") for module in [*sys.modules.values()])
    own = (Path(file) for file in files if file and not file.startswith(INSTALLED))
    return any(path.is_file() and path.stat().st_mtime > _imported_at for path in own)
