"""`python -m cimgraph`."""

from cimgraph.cli import main

if __name__ == "__main__":
    main()
