"""`python -m hardcover`."""

from hardcover.cli import main

if __name__ == "__main__":
    main()
