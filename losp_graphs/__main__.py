"""``python -m losp_graphs`` is the `losp` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
