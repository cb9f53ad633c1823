"""`python -m iqabook`, the same as the `iqabook` command."""

import sys

from iqabook.commands.main import main

sys.exit(main())
