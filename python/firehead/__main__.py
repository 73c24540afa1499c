"""`python -m firehead`."""

from firehead.cli import main

if __name__ == "__main__":
    main()
