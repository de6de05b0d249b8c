"""`python -m automotif`, which is the same program as `automotif`."""

from automotif.cli.main import main

if __name__ == "__main__":
    main()
