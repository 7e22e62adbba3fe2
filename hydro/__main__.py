import sys

from hydro.cli import run

if __name__ == "__main__":
    sys.exit(run())
