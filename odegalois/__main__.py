"""`python -m odegalois`."""

from .cli.main import main

raise SystemExit(main())
