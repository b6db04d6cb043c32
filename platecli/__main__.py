"""`python -m platecli` is the `platecheck` command."""

from platecli.cli.main import main

if __name__ == "__main__":
    main()
