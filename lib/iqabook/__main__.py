"""`python -m iqabook`, the same as the `iqabook` command."""

import sys

from iqabook.cli.main import main

sys.exit(main())
